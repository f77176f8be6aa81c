//! HTTPS, with certificates made on the spot.

use std::sync::Arc;

use rcgen::{CertificateParams, KeyPair};
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;
use url::Url;
use valence_client::{Client, Error};

use crate::support::*;

async fn listen() -> (TcpListener, Url) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap()).parse().unwrap();
    (listener, url)
}

/// Answers `1` to every request that gets past the handshake.
async fn serve(certificate: &rcgen::Certificate, key: &KeyPair) -> Url {
    #[allow(deprecated, reason = "the provider that the client uses")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let key = rustls::pki_types::PrivateKeyDer::Pkcs8(key.serialize_der().into());
    let builder = rustls::ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let config =
        builder.unwrap().with_no_client_auth().with_single_cert(vec![certificate.der().clone()], key);
    let (acceptor, (listener, url)) = (TlsAcceptor::from(Arc::new(config.unwrap())), listen().await);
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            let Ok(mut stream) = acceptor.accept(stream).await.map(BufReader::new) else { continue };
            while Seen::head(&mut stream).await.is_some() {
                stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\n1").await.unwrap();
                stream.flush().await.unwrap();
            }
        }
    });
    url
}

fn named(name: &str) -> CertificateParams {
    CertificateParams::new([name.to_owned()]).unwrap()
}

#[tokio::test]
async fn a_self_signed_certificate_is_refused_without_a_second_try() {
    let key = KeyPair::generate().unwrap();
    let client = Client::new(config(&serve(&named("127.0.0.1").self_signed(&key).unwrap(), &key).await));
    let error = client.send(&write("POST", "/a")).await.unwrap_err();
    assert!(matches!(error, Error::Certificate { .. }) && !error.is_offline(), "{error}");
    assert_eq!(client.calls_sent(), 1);
}

#[tokio::test]
async fn a_port_that_speaks_plain_http_is_named() {
    let (listener, url) = listen().await;
    tokio::spawn(async move {
        while let Ok((mut stream, _)) = listener.accept().await {
            stream.write_all(b"HTTP/1.1 400 Bad Request\r\n\r\n").await.unwrap();
            drop(stream.read_to_end(&mut Vec::new()).await);
        }
    });
    assert_says(Client::new(config(&url)).get_json("/a").await, "does not speak HTTPS");
}

/// The trust store is chosen by the environment, so the calls are made by a second run of this test.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn the_systems_trust_store_decides_and_each_fault_is_named() {
    const SERVERS: &str = "VALENCE_TEST_HTTPS_SERVERS";
    if let Ok(urls) = std::env::var(SERVERS) {
        let urls: Vec<Url> = urls.split(' ').map(|url| url.parse().unwrap()).collect();
        let call = async |index: usize| Client::new(config(&urls[index])).get_json("/a").await;
        assert_eq!(call(0).await.unwrap(), 1);
        assert_says(call(1).await, "it has expired");
        assert_says(call(2).await, "it is for another name");
        assert_says(call(3).await, "not from an authority this computer trusts");
        return;
    }
    let authority = |name: &str| {
        let mut params = CertificateParams::default();
        params.distinguished_name.push(rcgen::DnType::CommonName, name);
        params.is_ca = rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained);
        rcgen::CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap()
    };
    let (trusted, stranger, key) =
        (authority("Trusted"), authority("Stranger"), KeyPair::generate().unwrap());
    let (good, mut expired) = (named("127.0.0.1"), named("127.0.0.1"));
    expired.not_after = rcgen::date_time_ymd(2001, 1, 1);
    let mut urls = Vec::new();
    for (params, issuer) in
        [(&good, &trusted), (&expired, &trusted), (&named("lms.example"), &trusted), (&good, &stranger)]
    {
        urls.push(serve(&params.signed_by(&key, issuer).unwrap(), &key).await.to_string());
    }
    let store = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&store, trusted.pem()).unwrap();

    let mut again = std::process::Command::new(std::env::current_exe().unwrap());
    again
        .arg("the_systems_trust_store_decides")
        .env(SERVERS, urls.join(" "))
        .env("SSL_CERT_FILE", store.path());
    let output = tokio::task::spawn_blocking(move || again.output()).await.unwrap().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("ok. 1 passed"), "{report}");
}
