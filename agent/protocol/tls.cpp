#include "protocol/tls.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <array>
#include <new>

namespace panelfleet::protocol {
namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

template <class T>
Owned<T> own(T* made, void (*release)(T*)) {
  if (made == nullptr) throw std::bad_alloc();
  return {made, release};
}

Owned<SSL_CTX> client_context() {
  auto context = own(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
  SSL_CTX_set_security_level(context.get(), 0);
  SSL_CTX_set_min_proto_version(context.get(), TLS1_VERSION);
  SSL_CTX_set_options(context.get(), SSL_OP_LEGACY_SERVER_CONNECT);
  return context;
}

Owned<SSL_CTX> self_signed_context() {
  constexpr long ten_years = 3650L * 24 * 60 * 60;
  const auto key = own(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free);
  const auto certificate = own(X509_new(), X509_free);
  X509_gmtime_adj(X509_getm_notBefore(certificate.get()), 0);
  X509_gmtime_adj(X509_getm_notAfter(certificate.get()), ten_years);
  X509_set_pubkey(certificate.get(), key.get());
  X509_sign(certificate.get(), key.get(), EVP_sha256());

  auto context = own(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  SSL_CTX_use_certificate(context.get(), certificate.get());
  SSL_CTX_use_PrivateKey(context.get(), key.get());
  return context;
}

SSL_CTX* context_of(Tls::Role role) {
  if (role == Tls::Role::client) {
    static const auto client = client_context();
    return client.get();
  }
  static const auto server = self_signed_context();
  return server.get();
}

}  // namespace

Tls::Tls(Role role) : ssl_(own(SSL_new(context_of(role)), SSL_free)) {
  SSL_set_mode(ssl_.get(), SSL_MODE_RELEASE_BUFFERS);
  SSL_set_bio(ssl_.get(), BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
  role == Role::client ? SSL_set_connect_state(ssl_.get()) : SSL_set_accept_state(ssl_.get());
  SSL_do_handshake(ssl_.get());
}

std::optional<Bytes> Tls::read(ByteView bytes) {
  BIO_write(SSL_get_rbio(ssl_.get()), bytes.data(), static_cast<int>(bytes.size()));
  ERR_clear_error();
  Bytes plain;
  std::array<uint8_t, 256> piece{};
  int size = 0;
  while ((size = SSL_read(ssl_.get(), piece.data(), piece.size())) > 0) {
    plain.insert(plain.end(), piece.begin(), piece.begin() + size);
  }
  const int error = SSL_get_error(ssl_.get(), size);
  if (error == SSL_ERROR_ZERO_RETURN) SSL_shutdown(ssl_.get());
  ERR_clear_error();
  return error == SSL_ERROR_WANT_READ || !plain.empty() ? std::optional(std::move(plain))
                                                        : std::nullopt;
}

void Tls::write(ByteView plain) {
  if (established()) SSL_write(ssl_.get(), plain.data(), static_cast<int>(plain.size()));
}

Bytes Tls::take_output() {
  BIO* output = SSL_get_wbio(ssl_.get());
  Bytes bytes(BIO_ctrl_pending(output));
  BIO_read(output, bytes.data(), static_cast<int>(bytes.size()));
  return bytes;
}

bool Tls::established() const { return SSL_is_init_finished(ssl_.get()) == 1; }

}  // namespace panelfleet::protocol
