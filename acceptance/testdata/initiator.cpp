// A QuickFIX C++ initiator for the tests. It sends an order for each ClOrdID
// that it reads, prints what it is sent, and logs out at the end of its input.

#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketInitiator.h>

#include <iostream>

struct Printer : FIX::NullApplication {
  void fromAdmin(const FIX::Message& m, const FIX::SessionID&) noexcept override { print(m); }
  void fromApp(const FIX::Message& m, const FIX::SessionID&) noexcept override { print(m); }
  static void print(const FIX::Message& m) { std::cout << m.toString() + "\n" << std::flush; }
};

int main(int, char** argv) {
  const FIX::SessionSettings settings(argv[1]);
  Printer printer;
  FIX::FileStoreFactory store(settings);
  FIX::SocketInitiator initiator(printer, store, settings);
  initiator.start();
  for (std::string id; std::cin >> id;) {
    FIX::Message m;
    m.getHeader().setField(FIX::MsgType("D"));
    for (const auto& field : std::map<int, std::string>{{11, id}, {55, "XYZ"}, {54, "1"}, {38, "100"}, {40, "2"}, {44, "20"}, {59, "1"}}) {
      m.setField(field.first, field.second);
    }
    FIX::Session::sendToTarget(m, *settings.getSessions().begin());
    std::cout << "queued " + id + "\n" << std::flush;
  }
  initiator.stop();
}
