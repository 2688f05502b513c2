#include "adversary/support/stored_format.hpp"

#include "core/case/text.hpp"
#include "core/error.hpp"

namespace luaadv::support {

Json StoredFormat::parse(std::string text) const {
  Json json = Json::parse(decodeText(std::move(text)));
  if (!json.has("format") || json["format"].string() != name)
    throw InputError(std::string("it is not a file from ") + madeBy);
  if (json["version"].count() != version)
    throw InputError("it has format version " + std::to_string(json["version"].count()) +
                     ", and this release reads version " + std::to_string(version));
  return json;
}

} // namespace luaadv::support
