#include "ndn/interest_table.hpp"

namespace popnetcod::ndn {

Fetch* InterestTable::look_up(content::NameId name, const content::Directory& directory) {
  const auto found = by_object_.find(id_at<content::NameId>(index(name) - directory.parts(name).generation));
  return found == by_object_.end() ? nullptr : found->second;
}

std::vector<Fetch*> InterestTable::fetches() const {
  std::vector<Fetch*> all;
  for (const auto& [name, fetch] : by_object_) all.push_back(fetch);
  std::ranges::sort(all, {}, [](const Fetch* fetch) { return fetch->object.first; });
  return all;
}

Fetch& InterestTable::open(const content::Object& object, Instant now) {
  Fetch*& entry = by_object_[object.first];
  if (entry == nullptr) entry = &fetches_.take();
  Fetch& fetch = *(latest_ = entry);
  if (!fetch.askers.empty()) return fetch;
  fetch.object = object;
  fetch.generations.resize(object.generations);
  for (std::size_t i = 0; Fetch::Progress & generation : fetch.generations) {
    generation.received = coding::Generation(object.generation_size(i++));
    generation.outstanding = generation.spares = 0;
    generation.next_ids.clear();
    generation.decoded = false;
  }
  fetch.undecoded = object.generations;
  fetch.first_wanting = 0;
  fetch.has_asked_for_spares = false;
  fetch.receipt = {.since = now};
  return fetch;
}

void InterestTable::close(Fetch& fetch) {
  for (std::size_t i = 0; fetch.interests > 0 && i < fetch.generations.size(); ++i) {
    fetch.generations[i].interests.remove_and_dispose_if(
        [](const Sent& sent) { return sent.state != Sent::State::on_its_way; },
        [&](Sent* sent) {
          interests_.give_back(*sent);
          --fetch.interests;
        });
    for (Sent& sent : fetch.generations[i].interests) {
      sent.is_awaited = false;
      sent.is_leftover = true;
    }
  }
  fetch.askers.clear();
  fetch.measured.clear();
  forget_if_done(fetch);
}

void InterestTable::forget_if_done(Fetch& fetch) {
  if (fetch.interests > 0 || !fetch.askers.empty()) return;
  if (latest_ == &fetch) latest_ = nullptr;
  by_object_.erase(fetch.object.first);
  fetches_.give_back(fetch);
}

void InterestTable::remove(Sent& sent) {
  auto& of_name = sent.fetch->generations[sent.generation].interests;
  of_name.erase(of_name.iterator_to(sent));
  if (sent.state == Sent::State::on_its_way) sent.path->timed.erase(sent.path->timed.iterator_to(sent));
  interests_.give_back(sent);
  --sent.fetch->interests;
  forget_if_done(*sent.fetch);
}

void InterestTable::mark(Sent& sent, Sent::State state) {
  auto& of_name = sent.fetch->generations[sent.generation].interests;
  of_name.splice(of_name.end(), of_name, of_name.iterator_to(sent));
  sent.path->timed.erase(sent.path->timed.iterator_to(sent));
  sent.state = state;
  sent.is_awaited = false;
  sent.fetch->receipt.has_timed_out = true;
}

void InterestTable::retire(Sent& sent) {
  if (sent.state == Sent::State::lost) return remove(sent);
  Sent* const earlier = sent.fetch->generations[sent.generation].first(
      [&](const Sent& other) { return other.state == Sent::State::replaced && other.face == sent.face; });
  if (earlier != nullptr) remove(*earlier);
  sent.state = Sent::State::replaced;
}

bool InterestTable::drop_for_a_copy(Sent& sent) {
  Fetch::Progress& generation = sent.fetch->generations[sent.generation];
  if (!sent.has_copies || generation.lead_of(sent) == nullptr) return false;
  Sent* const copy =
      generation.first([&](const Sent& other) { return other.serial == sent.serial && &other != &sent; });
  if (copy == nullptr) return false;
  if (sent.in_window) std::tie(sent.face, sent.label) = std::pair(copy->face, copy->label);
  remove(sent.in_window ? *copy : sent);
  return true;
}

std::optional<Attempts> InterestTable::take_longest_awaited(Fetch::Progress& generation) {
  if (Sent* const overdue = generation.first_due_again()) {
    const Attempts attempts = overdue->attempts;
    retire(*overdue);
    return attempts;
  }
  Sent* oldest = nullptr;
  for (Sent& sent : generation.interests) {
    if (sent.is_awaited && (oldest == nullptr || sent.attempts.first < oldest->attempts.first)) oldest = &sent;
  }
  if (oldest == nullptr) return std::nullopt;
  oldest->is_awaited = false;
  return oldest->attempts;
}

}  // namespace popnetcod::ndn
