#pragma once

#include <string>
#include <string_view>

// Ids and tags, made from what people write.
namespace panelfleet {

// `Café, 2nd floor` becomes `cafe-2nd-floor`. Empty if it has no Latin letter or digit.
// History is kept by id, so the result for a given name must never change.
std::string id_from_name(std::string_view name);

// `Köln Süd` becomes `koln-sud`. Text that would lose letters or a wildcard, and so might pass for
// another tag, is only lowered, and then fails `is_name`.
std::string fold_tag(std::string_view text);

}  // namespace panelfleet
