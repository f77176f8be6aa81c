"""Prints seeded LTI launches, each with the form that oauthlib signs for it, as JSON."""

import json
import random
import sys
from urllib.parse import quote, urlencode

from oauthlib import oauth1

chance = random.Random(5849)
ALPHABET = "abcXYZ019 +&=%~*!'()/?:;,@#\"<>\\-_.\t\néßΩ日本😀\u0301"


def text(least=0):
    return "".join(chance.choices(ALPHABET, k=chance.randint(least, 12)))


def launch():
    origin = chance.choice(
        ["https://tool.example", "HTTPS://Tool.Example:443", "http://tool.example:80", "http://tool.example:8080"]
    )
    path = chance.choice(["", "/", "/lti/Launch.php", "/a%20b/", "/~x/caf%C3%A9"])
    query = [(chance.choice(["a", "a1", "a-", "B"]), text()) for _ in range(chance.randint(0, 3))]
    url = origin + path + ("?" + urlencode(query, quote_via=quote) if query else "")
    form = {"lti_message_type": "basic-lti-launch-request", "lti_version": "LTI-1p0", "resource_link_id": text(1)}
    for _ in range(chance.randint(0, 6)):
        form["custom_" + "".join(chance.choices("aA1_-.é", k=chance.randint(1, 3)))] = text()
    oauth = {
        "oauth_consumer_key": text(1),
        "oauth_nonce": text(1),
        "oauth_timestamp": str(chance.randint(10**9, 2 * 10**9)),
        "oauth_signature_method": chance.choice(["HMAC-SHA1", "HMAC-SHA256"]),
    }
    secret = text(1)
    client = oauth1.Client(
        oauth["oauth_consumer_key"],
        secret,
        nonce=oauth["oauth_nonce"],
        timestamp=oauth["oauth_timestamp"],
        signature_method=oauth["oauth_signature_method"],
        signature_type=oauth1.SIGNATURE_TYPE_BODY,
    )
    _, _, body = client.sign(url, "POST", form, {"Content-Type": "application/x-www-form-urlencoded"})
    return {"url": url, "fields": {**form, **oauth}, "secret": secret, "body": body}


json.dump([launch() for _ in range(int(sys.argv[1]))], sys.stdout)
