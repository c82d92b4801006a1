// A baseline: a stock QuickFIX C++ acceptor with its file store, which answers
// each order with an acknowledgement and a fill and does nothing else.
// It listens on every interface, so benchmark/run gives it a network of its own.
//
// Usage: acceptor SETTINGS single|threaded
#include <atomic>
#include <iostream>
#include <memory>
#include <string>

#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketAcceptor.h>
#include <quickfix/ThreadedSocketAcceptor.h>
#include <unistd.h>

namespace tag = FIX::FIELD;

class Filler : public FIX::NullApplication {
  void fromApp(const FIX::Message& order, const FIX::SessionID& session) noexcept override {
    const std::string id = std::to_string(++orders);
    const std::string& quantity = order.getField(tag::OrderQty);
    report(order, session, id, "0", quantity, "0", "0");
    report(order, session, id, "2", "0", quantity, order.getField(tag::Price));
  }

  static void report(const FIX::Message& order, const FIX::SessionID& session, const std::string& id, const std::string& status,
                     const std::string& leaves, const std::string& filled, const std::string& price) {
    FIX::Message report;
    report.getHeader().setField(tag::MsgType, "8");
    for (int echoed : {tag::ClOrdID, tag::Symbol, tag::Side, tag::OrderQty}) report.setField(echoed, order.getField(echoed));
    report.setField(tag::OrderID, id);
    report.setField(tag::ExecID, id + "-" + status);
    report.setField(tag::ExecTransType, "0");
    report.setField(tag::ExecType, status);
    report.setField(tag::OrdStatus, status);
    report.setField(tag::LeavesQty, leaves);
    report.setField(tag::CumQty, filled);
    report.setField(tag::AvgPx, price);
    report.setField(tag::LastShares, filled);
    report.setField(tag::LastPx, price);
    FIX::Session::sendToTarget(report, session);
  }

  std::atomic<long> orders{0};
};

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: acceptor SETTINGS single|threaded\n";
    return 2;
  }
  FIX::SessionSettings settings(argv[1]);
  FIX::FileStoreFactory store(settings);
  Filler filler;
  std::unique_ptr<FIX::Acceptor> acceptor;
  if (std::string(argv[2]) == "threaded") {
    acceptor = std::make_unique<FIX::ThreadedSocketAcceptor>(filler, store, settings);
  } else {
    acceptor = std::make_unique<FIX::SocketAcceptor>(filler, store, settings);
  }
  acceptor->start();
  for (;;) pause();
}
