#include "console/secret.hpp"

#include <fmt/format.h>
#include <sodium.h>

#include <array>

namespace panelfleet::console {

std::string new_secret() {
  std::array<unsigned char, 32> secret{};
  randombytes_buf(secret.data(), secret.size());
  return fmt::format("{:02x}", fmt::join(secret, ""));
}

std::string digest_of(std::string_view text) {
  std::array<unsigned char, crypto_hash_sha256_BYTES> digest{};
  crypto_hash_sha256(digest.data(), reinterpret_cast<const unsigned char*>(text.data()),
                     text.size());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace panelfleet::console
