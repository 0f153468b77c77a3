#include "bus/connect_checks.hpp"

#include <netdb.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <sys/socket.h>

#include <cerrno>
#include <memory>
#include <system_error>

namespace panelfleet::bus {
namespace {

template <auto Release>
struct Releaser {
  void operator()(auto* pointer) const { Release(pointer); }
};

using Addresses = std::unique_ptr<addrinfo, Releaser<freeaddrinfo>>;
using TlsContext = std::unique_ptr<SSL_CTX, Releaser<SSL_CTX_free>>;
using TlsConnection = std::unique_ptr<SSL, Releaser<SSL_free>>;
using Bio = std::unique_ptr<BIO, Releaser<BIO_free>>;

std::string openssl_reason() {
  const auto error = ERR_get_error();
  ERR_clear_error();
  if (ERR_SYSTEM_ERROR(error)) return std::generic_category().message(ERR_GET_REASON(error));
  const char* reason = ERR_reason_error_string(error);
  return reason != nullptr ? reason : "no answer";
}

Expected<Addresses> resolve(const Endpoint& endpoint) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error =
      getaddrinfo(endpoint.host.c_str(), std::to_string(endpoint.port).c_str(), &hints, &found);
  if (error != 0) return fail("its name cannot be looked up ({})", gai_strerror(error));
  return Addresses(found);
}

Expected<TlsContext> load_tls_files(const MqttOptions& options) {
  ERR_clear_error();
  TlsContext context(SSL_CTX_new(TLS_client_method()));
  SSL_CTX_set_verify(context.get(), SSL_VERIFY_PEER, nullptr);
  // Otherwise an encrypted key would ask for its passphrase on the terminal.
  SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return 0; });

  if (options.ca_file.empty()) {
    SSL_CTX_set_default_verify_paths(context.get());
  } else if (SSL_CTX_load_verify_file(context.get(), options.ca_file.c_str()) != 1) {
    return fail("ca_file {} is not a readable PEM certificate ({})", options.ca_file.string(),
                openssl_reason());
  }
  if (options.cert_file.empty()) return context;
  if (SSL_CTX_use_certificate_chain_file(context.get(), options.cert_file.c_str()) != 1) {
    return fail("cert_file {} is not a readable PEM certificate ({})", options.cert_file.string(),
                openssl_reason());
  }
  const auto& key = options.key_file.empty() ? options.cert_file : options.key_file;
  if (SSL_CTX_use_PrivateKey_file(context.get(), key.c_str(), SSL_FILETYPE_PEM) != 1 ||
      SSL_CTX_check_private_key(context.get()) != 1) {
    return fail("key_file {} is not the unencrypted PEM key of cert_file ({})", key.string(),
                openssl_reason());
  }
  return context;
}

void set_socket_timeout(int socket, time_t seconds) {
  const timeval timeout{.tv_sec = seconds};
  setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
  setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
}

Expected<Bio> open_stream(const Endpoint& endpoint) {
  const auto addresses = resolve(endpoint);
  if (!addresses) return std::unexpected(addresses.error());
  // Paho tries one address only: the first of IPv4 if there is any.
  const addrinfo* address = addresses->get();
  while (address != nullptr && address->ai_family != AF_INET) address = address->ai_next;
  if (address == nullptr) address = addresses->get();

  const int socket = ::socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (socket < 0) return fail("{}", std::generic_category().message(errno));
  Bio stream(BIO_new_socket(socket, BIO_CLOSE));
  set_socket_timeout(socket, 3);
  if (::connect(socket, address->ai_addr, address->ai_addrlen) == 0) return stream;
  if (errno == ECONNREFUSED) return fail("connection refused; is the broker running?");
  return fail("{}", std::generic_category().message(errno == EINPROGRESS ? ETIMEDOUT : errno));
}

std::string handshake_failure(SSL* tls, const Broker& broker, const MqttOptions& options) {
  const long verdict = SSL_get_verify_result(tls);
  if (verdict == X509_V_ERR_HOSTNAME_MISMATCH || verdict == X509_V_ERR_IP_ADDRESS_MISMATCH) {
    return fmt::format(
        "host name mismatch: its certificate is not for {}; use a name that the certificate lists",
        broker.endpoint.host);
  }
  if (verdict != X509_V_OK) {
    const bool dated =
        verdict == X509_V_ERR_CERT_HAS_EXPIRED || verdict == X509_V_ERR_CERT_NOT_YET_VALID;
    return fmt::format("its certificate is not trusted ({}); {}",
                       X509_verify_cert_error_string(verdict),
                       dated ? "check this machine's clock, or renew the certificate"
                             : "set ca_file to the authority that signed it");
  }
  if (SSL_get0_peer_certificate(tls) == nullptr) {
    return fmt::format("the TLS handshake failed ({}); is that a TLS port?", openssl_reason());
  }
  if (options.cert_file.empty()) {
    return fmt::format("it requires a client certificate ({}); set cert_file and key_file",
                       openssl_reason());
  }
  return fmt::format("it refused the client certificate {} ({}); use one that its authority signed",
                     options.cert_file.string(), openssl_reason());
}

Expected<> tls_handshake(Bio stream, const Broker& broker, const MqttOptions& options) {
  const auto context = load_tls_files(options);
  if (!context) return std::unexpected(context.error());
  const TlsConnection tls(SSL_new(context->get()));
  SSL_set1_host(tls.get(), broker.endpoint.host.c_str());
  SSL_set_tlsext_host_name(tls.get(), broker.endpoint.host.c_str());
  BIO* transport = stream.release();
  SSL_set_bio(tls.get(), transport, transport);

  if (SSL_connect(tls.get()) == 1) {
    // In TLS 1.3 the verdict on a client's certificate comes after the handshake.
    set_socket_timeout(SSL_get_fd(tls.get()), 1);
    char byte = 0;
    const int read = SSL_read(tls.get(), &byte, 1);
    if (read > 0 || SSL_get_error(tls.get(), read) != SSL_ERROR_SSL) return {};
  }
  return std::unexpected(handshake_failure(tls.get(), broker, options));
}

}  // namespace

Expected<> check_before_connecting(const Broker& broker, const MqttOptions& options) {
  if (const auto found = resolve(broker.endpoint); !found) return std::unexpected(found.error());
  if (!broker.tls) return {};
  if (const auto context = load_tls_files(options); !context) {
    return std::unexpected(context.error());
  }
  return {};
}

Expected<> check_transport(const Broker& broker, const MqttOptions& options) {
  auto stream = open_stream(broker.endpoint);
  if (!stream) return std::unexpected(stream.error());
  return broker.tls ? tls_handshake(std::move(*stream), broker, options) : Expected<>();
}

}  // namespace panelfleet::bus
