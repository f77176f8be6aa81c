"""An authorization server made of oauthlib, with the two routes of an LMS that a sign-in needs.

oauthlib decides what is valid; this file only stores. The arguments are the client's ID, secret and redirect
URI, the length of a token, and whether a refresh replaces the refresh token. It prints its address.
"""

import base64
import json
import secrets
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

from oauthlib import oauth2

client_id, client_secret, redirect_uri, length, rotates = sys.argv[1:]
codes, access_tokens, refresh_tokens, grants = {}, {}, {}, []


class Store(oauth2.RequestValidator):
    def validate_client_id(self, given, request):
        request.client = SimpleNamespace(client_id=given)
        return given == client_id

    def authenticate_client(self, request):
        request.client = SimpleNamespace(client_id=client_id)
        basic = base64.b64encode(f"{client_id}:{client_secret}".encode()).decode()
        return request.headers.get("Authorization") == f"Basic {basic}"

    def validate_redirect_uri(self, _, given, request):
        return given == redirect_uri

    def confirm_redirect_uri(self, _, code, given, client, request):
        return given == codes[code].redirect_uri

    def validate_response_type(self, _, response_type, *rest):
        return response_type == "code"

    def validate_grant_type(self, _, grant_type, *rest):
        return grant_type in ("authorization_code", "refresh_token")

    def validate_scopes(self, *_):
        return True

    def is_pkce_required(self, *_):
        return True

    def save_authorization_code(self, _, code, request):
        codes[code["code"]] = request

    def validate_code(self, _, code, client, request):
        request.scopes = codes[code].scopes if code in codes else None
        return code in codes

    def get_code_challenge(self, code, request):
        return codes[code].code_challenge

    def get_code_challenge_method(self, code, request):
        return codes[code].code_challenge_method

    def invalidate_authorization_code(self, _, code, request):
        del codes[code]

    def validate_refresh_token(self, token, client, request):
        return token in refresh_tokens

    def get_original_scopes(self, token, request):
        return refresh_tokens[token]

    def save_bearer_token(self, token, request):
        grants.append(request.grant_type)
        access_tokens[token["access_token"]] = request.scopes
        if "refresh_token" in token:
            refresh_tokens.pop(request.refresh_token, None)
            refresh_tokens[token["refresh_token"]] = request.scopes

    def validate_bearer_token(self, token, scopes, request):
        return token in access_tokens and set(scopes) <= set(access_tokens[token])


# Plain Base64, whose + / and = must be encoded in a form.
server = oauth2.WebApplicationServer(
    Store(), token_generator=lambda _: base64.b64encode(secrets.token_bytes(int(length) * 3 // 4 - 1)).decode()
)
server.grant_types["refresh_token"].issue_new_refresh_tokens = rotates == "true"


class Handler(BaseHTTPRequestHandler):
    def answer(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        request = (f"http://127.0.0.1{self.path}", self.command, body, dict(self.headers))
        path = self.path.split("?")[0]
        if path == "/authorize":
            scopes, _ = server.validate_authorization_request(*request)
            return server.create_authorization_response(*request, scopes=scopes)
        if path == "/token":
            return server.create_token_response(*request)
        if path == "/end-tokens":
            access_tokens.clear()
            return {}, json.dumps({"grants": grants, "refresh_tokens": list(refresh_tokens)}), 200
        if path == "/d2l/api/versions/":
            return {}, json.dumps([{"ProductCode": code, "LatestVersion": "1.50"} for code in ("lp", "le")]), 200
        if server.verify_request(*request, scopes=["users:own_profile:read"])[0]:
            return {}, json.dumps({"Identifier": "7", "UniqueName": "outsider"}), 200
        return {}, "", 401

    def do_GET(self):
        headers, body, status = self.answer()
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write((body or "").encode())

    do_POST = do_GET


http = HTTPServer(("127.0.0.1", 0), Handler)
print(f"http://127.0.0.1:{http.server_port}", flush=True)
http.serve_forever()
