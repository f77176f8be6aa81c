"""Prints LTI 1.3 launches signed by PyJWT, each with whether pylti1p3next accepts it, as JSON.

The good and the bad ones are made after the list of 1EdTech's certification; they are not its own tokens.
"""

import json
import sys
import time
from unittest.mock import Mock

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from pylti1p3.exception import LtiException, ToolConfException
from pylti1p3.message_launch import MessageLaunch
from pylti1p3.tool_config import ToolConfDict

CORE = "https://purl.imsglobal.org/spec/lti/claim/"
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership#"
SETTINGS = "https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings"
FIELDS = {"issuer": "https://lms.example.edu", "client_id": "tool", "deployment_id": "d1", "nonce": "n1"}
NOW = int(time.time())
KEY, OTHER_KEY = (rsa.generate_private_key(65537, 2048) for _ in range(2))
KEY_SET = {"keys": [{**jwt.algorithms.RSAAlgorithm.to_jwk(KEY.public_key(), as_dict=True), "kid": "k1", "alg": "RS256"}]}
NAMES = {"name": "Zoë Sample", "given_name": "Zoë", "family_name": "Sample"}
LAUNCH = {
    "iss": FIELDS["issuer"],
    "aud": "tool",
    "sub": "u1",
    "iat": NOW - 5,
    "exp": NOW + 295,
    "nonce": "n1",
    "email": "zoe@example.edu",
    **NAMES,
    CORE + "message_type": "LtiResourceLinkRequest",
    CORE + "version": "1.3.0",
    CORE + "deployment_id": "d1",
    CORE + "target_link_uri": "https://tool.example.edu/launch",
    CORE + "resource_link": {"id": "r1"},
    CORE + "roles": [ROLE + "Learner"],
    CORE + "context": {"id": "c1"},
}


def token(changes=None, without=(), kid="k1", key=KEY):
    """A name in `without` is a claim's own, or the last word of one of LTI's."""
    claims = {**LAUNCH, **(changes or {})}
    kept = {name: value for name, value in claims.items() if name.removeprefix(CORE) not in without}
    return jwt.encode(kept, key, "RS256", {"kid": kid} if kid else None)


def good_launches(role):
    def with_roles(roles, *without):
        return token({CORE + "roles": roles}, without)

    own = [ROLE + role]
    return {
        f"{role}: plain": with_roles(own),
        f"{role}: several roles": with_roles(own + [ROLE + "Mentor"]),
        f"{role}: a short role": with_roles([role]),
        f"{role}: an unknown role": with_roles(own + ["http://example.edu/roles#Helper"]),
        f"{role}: no role": with_roles([]),
        f"{role}: only e-mail": with_roles(own, *NAMES),
        f"{role}: only names": with_roles(own, "email"),
        f"{role}: no personal data": with_roles(own, "email", *NAMES),
        f"{role}: no context": with_roles(own, "context"),
    }


DEEP_LINKING = {CORE + "message_type": "LtiDeepLinkingRequest"}
ACCEPTED = {
    "deep_link_return_url": "https://lms.example.edu/back",
    "accept_types": ["ltiResourceLink"],
    "accept_presentation_document_targets": ["iframe"],
}
GOOD = {**good_launches("Learner"), **good_launches("Instructor"), "deep linking": token({**DEEP_LINKING, SETTINGS: ACCEPTED})}
BAD = {
    "no kid": token(kid=None),
    "an unknown kid": token(kid="k2"),
    "version 11.3": token({CORE + "version": "11.3"}),
    "no version": token(without=["version"]),
    "not LTI": jwt.encode({"name": "badltilaunch"}, KEY, "RS256", {"kid": "k1"}),
    "several claims missing": token(without=["aud", "iss", "sub", "deployment_id", "roles"]),
    "old times": token({"iat": 11111, "exp": 22222}),
    "no message type": token(without=["message_type"]),
    "no roles": token(without=["roles"]),
    "no deployment": token(without=["deployment_id"]),
    "no resource link ID": token({CORE + "resource_link": {"title": "Week 1"}}),
    "no user": token(without=["sub"]),
    # The rest go beyond the certification.
    "another key": token(key=OTHER_KEY),
    "another issuer": token({"iss": "https://other.example"}),
    "another audience": token({"aud": "other"}),
    "another deployment": token({CORE + "deployment_id": "d2"}),
    "another nonce": token({"nonce": "n2"}),
    "deep linking without settings": token(DEEP_LINKING),
}
DISPUTED = {
    "no exp": token(without=["exp"]),
    "no iat": token(without=["iat"]),
    "no target": token(without=["target_link_uri"]),
    "another azp": token({"azp": "other"}),
    "two audiences and no azp": token({"aud": ["tool", "other"]}),
    "second among the audiences": token({"aud": ["other", "tool"], "azp": "tool"}),
    "iat a little ahead": token({"iat": NOW + 50}),
}


class Launch(MessageLaunch):
    def _get_request_param(self, key):
        return self._request[key]


def is_accepted(id_token):
    registration = {"client_id": "tool", "deployment_ids": ["d1"], "key_set": KEY_SET, "default": True}
    addresses = {"auth_login_url": FIELDS["issuer"], "auth_token_url": FIELDS["issuer"]}
    tool = ToolConfDict({FIELDS["issuer"]: [{**registration, **addresses}]})
    session, cookies = Mock(check_nonce=lambda nonce: nonce == "n1"), Mock(get_cookie=lambda state: state)
    try:
        Launch({"id_token": id_token, "state": "s1"}, tool, session_service=session, cookie_service=cookies).validate()
    except (LtiException, ToolConfException):
        return False
    return True


launches = [
    {"name": name, "group": group, "token": signed, "accepted": is_accepted(signed)}
    for group, tokens in {"good": GOOD, "bad": BAD, "disputed": DISPUTED}.items()
    for name, signed in tokens.items()
]
pem = KEY.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo).decode()
json.dump({"now": NOW, "fields": {**FIELDS, "jwks": json.dumps(KEY_SET)}, "pem": pem, "launches": launches}, sys.stdout)
