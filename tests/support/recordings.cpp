// A line is a record: its kind, then `name value` for each field that is not 0. So a field can be
// added to the recording without storing everything again.

#include "tests/support/recordings.hpp"

#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"

#include <cstring>
#include <fstream>
#include <iomanip>
#include <map>
#include <sstream>

namespace luaadv {
namespace {

using namespace probe;

// clang-format off
#define FIELD(name) visit(#name, record.name)
void fieldsOf(Recording& record, auto visit) {
  FIELD(version); FIELD(seesRehashes); FIELD(seesChains); FIELD(finished); FIELD(compiler);
  FIELD(cpuTime); FIELD(probeTime); FIELD(hookedTime); FIELD(unsampledTime); FIELD(compilerOffTime);
  FIELD(allocatedBytes);
}
void fieldsOf(Tally& record, auto visit) {
  FIELD(place.source); FIELD(place.line); FIELD(activity); FIELD(size); FIELD(estimatedTime);
  FIELD(estimatedCount); FIELD(tracedTime); FIELD(tracedCount); FIELD(longCount); FIELD(longest);
  FIELD(amount); FIELD(amounts); FIELD(largest); FIELD(shrinks); FIELD(looks); FIELD(keys);
}
void fieldsOf(Look& record, auto visit) {
  FIELD(rehashed.nodes); FIELD(rehashed.slots); FIELD(rehashed.freeNodes); FIELD(chained.nodes);
  FIELD(chained.longest); FIELD(sparse.places); FIELD(sparse.step); FIELD(sparse.iterated);
  FIELD(weakKeyedNodes);
}
void fieldsOf(KeptPart& record, auto visit) {
  FIELD(grown.source); FIELD(grown.line); FIELD(seen.source); FIELD(seen.line); FIELD(bytes);
  FIELD(keys); FIELD(timesSeen); FIELD(freedAt);
}
void fieldsOf(SampledKey& record, auto visit) { FIELD(type); FIELD(length); FIELD(bits); FIELD(text); }
void fieldsOf(SourceName& record, auto visit) { visit("name", record); }
#undef FIELD
// clang-format on

template <class Field>
constexpr bool kIsText = requires(Field field) { field.data(); };

template <class Record>
void writeRecord(std::ostream& out, const char* kind, const Record& record) {
  out << kind;
  // It is only read.
  fieldsOf(const_cast<Record&>(record), [&]<class Field>(const char* name, const Field& field) {
    if constexpr (kIsText<Field>)
      out << ' ' << name << ' ' << std::quoted(field.data());
    else if (field != Field{} && std::is_floating_point_v<Field>)
      out << ' ' << name << ' ' << static_cast<double>(field);
    else if (field != Field{})
      out << ' ' << name << ' ' << static_cast<std::int64_t>(field);
  });
  out << '\n';
}

void readRecord(std::istream& words, auto& record) {
  std::map<std::string, std::string> values;
  for (std::string name; words >> name;) words >> std::quoted(values[name]);
  fieldsOf(record, [&]<class Field>(const char* name, Field& field) {
    const std::string& text = values.try_emplace(name, "0").first->second;
    if constexpr (kIsText<Field>)
      text.copy(field.data(), field.size() - 1);
    else if constexpr (std::is_floating_point_v<Field>)
      field = std::stod(text);
    else
      field = static_cast<Field>(std::stoll(text));
  });
}

void store(const Recording& recording, const std::filesystem::path& file) {
  std::filesystem::create_directories(file.parent_path());
  std::ofstream out(file);
  writeRecord(out, "run", recording);
  // The first source is the probe's own module, whose path is of no interest.
  for (const SourceName& source : recording.sources)
    writeRecord(out, "source",
                std::strchr(source.data(), '/') == &source[1] ? SourceName{"=probe"} : source);
  for (const Tally& tally : recording.tallies) writeRecord(out, "tally", tally);
  for (const KeptPart& part : recording.kept)
    if (part.bytes > 0) writeRecord(out, "kept", part);
  for (const Looks& looks : recording.looks) {
    out << "looks\n";
    for (const Look& look : looks) writeRecord(out, "look", look);
  }
  for (const KeySample& keys : recording.keys) {
    out << "keys\n";
    for (const SampledKey& key : keys) writeRecord(out, "key", key);
  }
}

SharedRecording load(const std::filesystem::path& file) {
  const auto recording = std::make_shared<Recording>();
  std::size_t kept = 0;
  for (const std::string& line : splitText(readFile(file), '\n')) {
    std::istringstream words(line);
    std::string kind;
    words >> kind;
    if (kind == "run") readRecord(words, *recording);
    if (kind == "source") readRecord(words, recording->sources.add());
    if (kind == "tally") readRecord(words, recording->tallies.add());
    if (kind == "kept") readRecord(words, recording->kept.at(kept++));
    if (kind == "looks") recording->looks.add();
    if (kind == "look") readRecord(words, recording->looks.end()[-1].add());
    if (kind == "keys") recording->keys.add();
    if (kind == "key") readRecord(words, recording->keys.end()[-1].add());
  }
  return recording;
}

} // namespace

ProfiledRun storedRun(const std::string& folder, const std::vector<std::string>& words) {
  const std::filesystem::path file = sourcePath("tests/data/recordings") / folder /
                                     std::filesystem::path(words[0]).stem().concat(".txt");
  const char* wanted = std::getenv("LUA_ADVERSARY_RECORD");
  if (wanted != nullptr && std::string_view(wanted).starts_with(folder + "=")) {
    std::filesystem::current_path(sourcePath(""));
    store(*Profiler(wanted + folder.size() + 1).run(words, Streams::Discarded, {}).recording, file);
  }
  return {load(file), ProgramEnd{}};
}

} // namespace luaadv
