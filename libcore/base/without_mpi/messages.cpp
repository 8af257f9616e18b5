// In a build without MPI, the one rank keeps the messages that it sends to itself.

#include "base/messages.h"

#include <cstring>
#include <span>
#include <stdexcept>
#include <vector>

namespace knmesh {

struct Messages::Requests {
  std::vector<std::span<const std::byte>> sent;
  std::vector<std::span<std::byte>> received;
};

Messages::Messages() : requests_(std::make_unique<Requests>()) {}
Messages::Messages(Messages&& other) noexcept = default;
Messages& Messages::operator=(Messages&& other) noexcept = default;
Messages::~Messages() = default;

void Messages::send(int /*rank*/, const void* bytes, std::size_t size) {
  if (size > 0) requests_->sent.emplace_back(static_cast<const std::byte*>(bytes), size);
}

void Messages::receive(int /*rank*/, void* bytes, std::size_t size) {
  if (size > 0) requests_->received.emplace_back(static_cast<std::byte*>(bytes), size);
}

void Messages::poll() {}

void Messages::wait() {
  if (!under_way()) return;
  const auto& [sent, received] = *requests_;
  if (sent.size() != received.size()) throw std::logic_error("a message has no receiver");
  for (std::size_t k = 0; k < sent.size(); ++k)
    std::memcpy(received[k].data(), sent[k].data(), sent[k].size());
  *requests_ = {};
}

bool Messages::under_way() const {
  return requests_ != nullptr && !(requests_->sent.empty() && requests_->received.empty());
}

}  // namespace knmesh
