#include "runs/execution.hpp"

namespace ifsfit {
namespace {

void execute_for_parent(const Channel& parent) {
  const auto order = from_bytes<RunOrder>(parent.receive());
  ThreadPool threads(order.threads);
  parent.send(to_bytes(execute(order, threads, [&](const RunMessage& message) {
    parent.send(to_bytes(message));
    return from_bytes<RunMessage>(parent.receive());
  })));
}

class ProcessExecution final : public Execution {
 public:
  ProcessExecution(const RunOrder& order, const ForkServer& server) : child_(server.start()) {
    child_->send(to_bytes(order));
  }

  std::optional<RunMessage> receive(double seconds) override {
    if (!child_->is_ready(seconds)) return {};
    return from_bytes<RunMessage>(child_->receive());
  }

  void answer(RunMessage answer) override { child_->send(to_bytes(answer)); }

  bool abandon() override {
    child_.reset();
    return true;
  }

 private:
  std::unique_ptr<Channel> child_;
};

}  // namespace

std::unique_ptr<ForkServer> fork_server_for_runs() {
  return std::make_unique<ForkServer>(execute_for_parent);
}

std::unique_ptr<Execution> execute_in_process(const RunOrder& order, const ForkServer& server) {
  return std::make_unique<ProcessExecution>(order, server);
}

}  // namespace ifsfit
