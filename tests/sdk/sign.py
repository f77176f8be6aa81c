"""Signs requests with D2L's Python SDK, as crates/lms-signing/examples/sign.rs does with ours."""

import json
import sys
from time import perf_counter
from types import SimpleNamespace

from d2lvalence import auth

HOST = "lms.example"

# The SDK adds its skew to the clock, so with the clock at zero the skew is the request's time.
auth.time = SimpleNamespace(time=lambda: 0)


def prepare(line):
    request = json.loads(line)
    app = auth.fashion_app_context(request["app_id"], request["app_key"])
    if "callback" in request:
        return lambda: app.create_url_for_authentication(HOST, request["callback"])
    user = app.create_user_context(
        d2l_user_context_props_dict={
            "host": HOST,
            "user_id": request.get("user_id", ""),
            "user_key": request.get("user_key", ""),
            "encrypt_requests": True,
            "server_skew": request["time"] * 1000,
        }
    )
    return lambda: user.create_authenticated_url(request["path"], request["method"])


jobs = [prepare(line) for line in sys.stdin.buffer]
if sys.argv[1:2] == ["--bench"]:
    start, made = perf_counter(), 0
    while perf_counter() - start < float(sys.argv[2]):
        for job in jobs:
            job()
        made += len(jobs)
    print(made / (perf_counter() - start))
else:
    print("\n".join(job() for job in jobs))
