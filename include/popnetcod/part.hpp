#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "popnetcod/error.hpp"
#include "popnetcod/export.hpp"
#include "popnetcod/time.hpp"

// What all kinds of parts have in common. A simulation makes an instance of a part for each place that needs one, and
// uses it from one thread at a time. Instances run at once, and must share nothing that changes.
namespace popnetcod {

/// A node's own number for one of its links, from 0. Those on which Interests can arrive come first.
enum class Face : std::uint16_t {};

/// The parts of a name. An object that is not a video is content with one segment in one representation.
struct NameParts {
  std::uint32_t content = 0;
  std::uint32_t segment = 0;
  std::uint32_t representation = 0;  ///< 0 is the lowest bitrate.
  std::uint32_t generation = 0;
};

/// A key that a part adds to scenarios.
struct PartParameter {
  /// A `count` is a whole number. A `choice` is one of some words, and its value is the word's position.
  enum class Kind : std::uint8_t { flag, number, seconds, count, choice };

  std::string key;  ///< "table.name", in lower case.
  Kind kind = Kind::number;
  double default_value = 0;
  double least = 0;
  double most = 1;
  std::string help;
  std::vector<std::string> choices{};
};

/// Values by key. A flag is 0 or 1.
using PartParameters = std::map<std::string, double, std::less<>>;

/// What the built-in parts that see the whole network have besides.
struct PartTraits;

/// Describes a part to a registry. `Place` is what an instance can know of where it is, and outlasts the instance.
template <class Part, class Place>
struct POPNETCOD_API PartInfo {
  std::string name;  ///< Lower-case letters, digits, '-' and '_'.
  std::string summary;
  std::function<std::unique_ptr<Part>(Place&, const PartParameters&)> make;
  std::vector<PartParameter> parameters{};
  std::string revision{};  ///< If it changes, a sweep with this part is not resumed.
};

/// A `make` for a class whose constructor takes the place and the parameters, the place alone, or nothing.
template <class Part>
inline constexpr auto make_part = [](auto& place, const PartParameters& values) {
  if constexpr (std::is_constructible_v<Part, decltype(place), const PartParameters&>) {
    try {
      return std::make_unique<Part>(place, values);
    } catch (const std::out_of_range& error) {
      throw std::out_of_range(std::string("a part's constructor failed in ") + error.what() +
                              "; does it read a key that is none of its parameters?");
    }
  } else if constexpr (std::is_constructible_v<Part, decltype(place)>) {
    return std::make_unique<Part>(place);
  } else {
    return std::make_unique<Part>();
  }
};

/// The parts of one kind that scenarios can name.
template <class Info>
class POPNETCOD_API PartList {
 public:
  /// Throws InputError if the name is taken or malformed. A part that was built in after users could add its kind gives
  /// way to one that needs its name or its keys.
  void add(Info part);
  /// Throws InputError if there is none of that name.
  [[nodiscard]] const Info& find(std::string_view name) const;
  [[nodiscard]] const std::vector<Info>& all() const { return parts_; }
  /// As in "policy", for messages.
  [[nodiscard]] const std::string& kind() const { return kind_; }

 private:
  friend class PolicyRegistry;
  friend struct Registry;
  PartList(std::string kind, std::vector<Info> lasting, std::vector<Info> giving_way = {});

  std::string kind_;
  std::vector<Info> parts_;
  std::set<std::string> giving_way_;
};

}  // namespace popnetcod
