"""An application written with oauthlib: prints a sign-in URL, reads the callback, calls and refreshes."""

import json
import sys

import requests
from oauthlib import oauth2

host, info = sys.argv[1], json.loads(sys.argv[2])
client = oauth2.WebApplicationClient(info["client_id"], scope=["users:own_profile:read"])
verifier = client.create_code_verifier(64)
url, _, _ = client.prepare_authorization_request(
    info["auth_url"],
    redirect_url=info["callback"],
    code_challenge=client.create_code_challenge(verifier, "S256"),
    code_challenge_method="S256",
)
print(url, flush=True)


def get_token(url, headers, body):
    reply = requests.post(url, headers=headers, data=body, auth=(info["client_id"], info["client_secret"]))
    return client.parse_request_body_response(reply.text)


def get(path):
    url, headers, _ = client.add_token(f"{host}/d2l/api{path}")
    return requests.get(url, headers=headers)


first = get_token(*client.prepare_token_request(info["token_url"], input(), code_verifier=verifier))
names = [get("/lp/1.49/users/whoami").json()["UniqueName"]]
refresh = client.prepare_refresh_token_request(info["token_url"], first["refresh_token"])
get_token(*refresh)
names.append(get("/lp/1.49/users/whoami").json()["UniqueName"])
try:
    second_use = get_token(*refresh)
except oauth2.InvalidGrantError as error:
    second_use = error.error
print(json.dumps({"names": names, "second_use": second_use, "news": get("/le/1.80/6606/news/").status_code}))
