// This example trades one order on a fresh demo venue with QuickFIX.
// Its argument is a file that holds the output of "gateway client-config CUST1".
// With "-" after that, it trades as standard input says, and keeps a position.

#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/SocketInitiator.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <deque>
#include <iomanip>
#include <iostream>
#include <iterator>
#include <map>
#include <mutex>
#include <sstream>
#include <string>
#include <vector>

#include "position.h"

namespace {

namespace tag = FIX::FIELD;
constexpr int liquidityIndicator = 9730;  // the venue's own tag

constexpr std::chrono::seconds patience{10};  // for each step

// Values as they are on the wire, so a price is never a double.
using Fields = std::map<int, std::string>;

// Ends the program from any thread, without destroying what the others are using.
[[noreturn]] void fail(const std::string& why) {
  std::cerr << why << std::endl;
  std::_Exit(EXIT_FAILURE);
}

// A field of the header or the body, or "" if there is none.
std::string get(const FIX::Message& m, int field) {
  if (m.getHeader().isSetField(field)) return m.getHeader().getField(field);
  return m.isSetField(field) ? m.getField(field) : "";
}

std::string printable(const FIX::Message& m) {
  std::string text = m.toString();
  std::replace(text.begin(), text.end(), '\x01', '|');
  return text;
}

// One connection. Sequence numbers outlive it, in the engine's file store.
class Client : public FIX::Application {
 public:
  explicit Client(const FIX::SessionSettings& settings) : store_(settings), initiator_(*this, store_, settings) {}

  FIX::Session& session() { return *FIX::Session::lookupSession(id_); }

  void logOn() {
    initiator_.start();
    await("a Logon", [this] { return loggedOn_; });
    std::cout << "logged on" << std::endl;
  }

  void logOut() {
    session().logout();
    next("5", "a Logout");
    initiator_.stop();
    std::cout << "logged out" << std::endl;
  }

  // Sends a request, which is about the sale of XYZ unless body says otherwise.
  void send(const std::string& msgType, const Fields& body) {
    FIX::Message m;
    m.getHeader().setField(tag::MsgType, msgType);
    m.setField(tag::Symbol, "XYZ");
    m.setField(tag::Side, "2");
    m.setField(FIX::TransactTime());
    for (const auto& field : body) m.setField(field.first, field.second);
    if (!session().send(m)) fail("cannot send " + printable(m));
  }

  // Prints the next message, which must be an ExecutionReport with these values.
  FIX::Message expect(const Fields& want) {
    const FIX::Message m = next("8", "an ExecutionReport");
    std::cout << std::left << std::setw(6) << get(m, tag::ClOrdID) << " 150=" << get(m, tag::ExecType)
              << " filled " << get(m, tag::CumQty) << ", left " << get(m, tag::LeavesQty);
    if (get(m, tag::ExecType) == "1") {
      std::cout << ": " << get(m, tag::LastShares) << " @" << get(m, tag::LastPx)
                << " 9730=" << get(m, liquidityIndicator);
    }
    std::cout << (get(m, tag::PossDupFlag) == "Y" ? " (PossDup)" : "") << std::endl;

    for (const auto& field : want) {
      if (get(m, field.first) != field.second) {
        fail("expected " + std::to_string(field.first) + "=" + field.second + ": " + printable(m));
      }
    }
    return m;
  }

 protected:
  template <typename Condition>
  std::unique_lock<std::mutex> await(const std::string& what, Condition ready) {
    std::unique_lock<std::mutex> lock(mutex_);
    if (!changed_.wait_for(lock, patience, ready)) fail("timed out waiting for " + what);
    return lock;
  }

  FIX::Message next(const std::string& msgType, const std::string& what) {
    const auto lock = await(what, [this] { return !inbox_.empty(); });
    const FIX::Message m = inbox_.front();
    inbox_.pop_front();
    if (get(m, tag::MsgType) != msgType) fail("expected " + what + ": " + printable(m));
    return m;
  }

  virtual void deliver(const FIX::Message& m) {
    std::lock_guard<std::mutex> lock(mutex_);
    inbox_.push_back(m);
    changed_.notify_one();
  }

  // The methods below are FIX::Application. The engine calls them from its own thread.

  void onCreate(const FIX::SessionID& id) override { id_ = id; }
  void onLogout(const FIX::SessionID&) override {}
  void toApp(FIX::Message&, const FIX::SessionID&) noexcept override {}
  void fromApp(const FIX::Message& m, const FIX::SessionID&) noexcept override { deliver(m); }

  void onLogon(const FIX::SessionID&) override {
    std::lock_guard<std::mutex> lock(mutex_);
    loggedOn_ = true;
    changed_.notify_one();
  }

  // A validation error shows here: the engine answers it with a Reject.
  void toAdmin(FIX::Message& m, const FIX::SessionID&) override {
    if (get(m, tag::MsgType) == "3") fail("the engine rejects a message: " + printable(m));
  }

  void fromAdmin(const FIX::Message& m, const FIX::SessionID&) noexcept override {
    if (get(m, tag::MsgType) == "3") fail("the venue rejects a message: " + printable(m));
    if (get(m, tag::MsgType) == "5") deliver(m);
  }

  std::mutex mutex_;  // guards loggedOn_ and inbox_
  std::condition_variable changed_;
  bool loggedOn_ = false;
  std::deque<FIX::Message> inbox_;  // application messages, and the Logout

  FIX::SessionID id_;
  FIX::FileStoreFactory store_;
  FIX::SocketInitiator initiator_;  // last, because its constructor calls onCreate
};

// Trades, and returns the reports.
std::vector<FIX::Message> trade(const FIX::SessionSettings& settings) {
  Client c(settings);
  c.logOn();

  // Sell 1200. The book takes 700, and the DMM's CCS interest 200 more.
  c.send("D", {{tag::ClOrdID, "sell"},
               {tag::OrderQty, "1200"}, {tag::OrdType, "2"}, {tag::Price, "20.00"}, {tag::HandlInst, "1"}});
  std::vector<FIX::Message> reports{c.expect({{tag::ExecType, "0"}, {tag::LeavesQty, "1200"}})};
  for (const char* filled : {"200", "300", "400", "500", "600", "700"}) {
    reports.push_back(c.expect({{tag::ExecType, "1"}, {tag::CumQty, filled}}));
  }
  reports.push_back(c.expect({{tag::ExecType, "1"}, {tag::CumQty, "900"},
                              {tag::LastShares, "200"}, {tag::LastPx, "20.00"}, {liquidityIndicator, "P"}}));

  // OrderQty includes what has filled, so a cut to 1100 leaves 200.
  c.send("G", {{tag::ClOrdID, "cut"}, {tag::OrigClOrdID, "sell"},
               {tag::OrderQty, "1100"}, {tag::OrdType, "2"}, {tag::Price, "20.00"}, {tag::HandlInst, "1"}});
  reports.push_back(c.expect({{tag::ExecType, "5"}, {tag::OrderQty, "1100"}, {tag::LeavesQty, "200"}}));
  c.logOut();
  return reports;
}

// Comes back as if nothing had arrived. The engine sees the gap and asks for a resend.
void recoverAndCancel(const FIX::SessionSettings& settings, const std::vector<FIX::Message>& reports) {
  Client c(settings);
  c.session().setNextTargetMsgSeqNum(1);
  c.logOn();

  // Every fill comes twice, and counts once.
  Position held;
  for (const auto& report : reports) held.apply(report);
  for (const auto& report : reports) {
    held.apply(c.expect({{tag::PossDupFlag, "Y"}, {tag::ExecID, get(report, tag::ExecID)}}));
  }
  if (held.toString() != "shares -900 cost -18020.0000 open 200") fail("the position is wrong: " + held.toString());

  c.send("F", {{tag::ClOrdID, "cancel"}, {tag::OrigClOrdID, "cut"}, {tag::OrderQty, "1100"}});
  c.expect({{tag::ExecType, "4"}, {tag::CumQty, "900"}, {tag::LeavesQty, "0"}});
  c.logOut();
}

// Trades as standard input says, until it ends. The engine reconnects by itself.
class Desk : public Client {
 public:
  using Client::Client;

  void run() {
    initiator_.start();
    await("a Logon", [this] { return loggedOn_; });
    for (std::string line; std::getline(std::cin, line);) {
      std::istringstream words(line);
      command({std::istream_iterator<std::string>(words), {}});
    }
    initiator_.stop();
    for (const auto& held : positions_) std::cout << "final " << held.first << " " << held.second.toString() << std::endl;
  }

 private:
  void command(const std::vector<std::string>& w) {
    if (w.size() == 5 && (w[0] == "buy" || w[0] == "sell")) {
      orders_[w[1]] = {{tag::ClOrdID, w[1]}, {tag::Side, w[0] == "buy" ? "1" : "2"}, {tag::OrderQty, w[2]},
                       {tag::Symbol, w[3]}, {tag::Price, w[4]}, {tag::OrdType, "2"}, {tag::HandlInst, "1"}};
      send("D", orders_[w[1]]);
    } else if (w.size() == 4 && w[0] == "replace" && orders_.count(w[1])) {
      Fields o{{tag::OrigClOrdID, w[1]}, {tag::ClOrdID, w[2]}, {tag::OrderQty, w[3]}};
      o.insert(orders_[w[1]].begin(), orders_[w[1]].end());  // the other terms stay
      send("G", orders_[w[2]] = o);
    } else if (w.size() == 3 && w[0] == "cancel" && orders_.count(w[1])) {
      Fields& o = orders_[w[1]];
      send("F", {{tag::OrigClOrdID, w[1]}, {tag::ClOrdID, w[2]},
                 {tag::Symbol, o[tag::Symbol]}, {tag::Side, o[tag::Side]}, {tag::OrderQty, o[tag::OrderQty]}});
    } else {
      std::cerr << "write: buy|sell ID QTY SYMBOL PRICE, replace ID NEWID QTY, or cancel ID NEWID" << std::endl;
    }
  }

  void onLogon(const FIX::SessionID& id) override {
    std::cout << "logged on" << std::endl;
    Client::onLogon(id);
  }

  // Prints a message and, after a report, the position.
  void deliver(const FIX::Message& m) override {
    std::cout << "received " << printable(m) << std::endl;
    if (get(m, tag::MsgType) != "8") return;
    Position& held = positions_[get(m, tag::Symbol)];
    held.apply(m);
    std::cout << "position " << get(m, tag::Symbol) << " " << held.toString() << std::endl;
  }

  std::map<std::string, Fields> orders_;       // by ClOrdID
  std::map<std::string, Position> positions_;  // by symbol; the engine's thread has them while it runs
};

}  // namespace

int main(int argc, char** argv) {
  const bool obeys = argc == 3 && std::string(argv[2]) == "-";
  if (argc != 2 && !obeys) fail(std::string("usage: ") + argv[0] + " CONFIG [-]");
  try {
    const FIX::SessionSettings settings(argv[1]);
    if (obeys) {
      Desk(settings).run();
    } else {
      recoverAndCancel(settings, trade(settings));
    }
  } catch (const std::exception& e) {
    fail(e.what());
  }
}
