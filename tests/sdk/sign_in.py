"""An application written with D2L's Python SDK: prints a sign-in URL, reads the callback, makes calls."""

import json
import sys

import requests
from d2lvalence import auth

host, app_id, app_key, callback = sys.argv[1:]
app = auth.fashion_app_context(app_id, app_key)
print(app.create_url_for_authentication(host, callback, "mobile", encrypt_request=False), flush=True)

user = app.create_user_context(input(), host)
nobody = app.create_anonymous_user_context(host)
api = f"http://{host}/d2l/api"
replies = {
    "whoami": requests.get(user.create_authenticated_url("/d2l/api/lp/1.49/users/whoami")),
    "echo": requests.put(f"{api}/sandbox/echo/My File", params={"q": "a&b"}, data="[1]", auth=user),
    "organization": requests.get(f"{api}/lp/1.49/organization/info", auth=nobody),
    "whoami_as_app": requests.get(f"{api}/lp/1.49/users/whoami", auth=nobody),
}
print(json.dumps({name: reply.json() if reply.ok else reply.status_code for name, reply in replies.items()}))
