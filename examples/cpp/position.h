#pragma once

#include <quickfix/Message.h>

#include <cstdint>
#include <cstdlib>
#include <map>
#include <set>
#include <string>

// What the reports on one symbol add up to.
class Position {
 public:
  // Takes in an ExecutionReport of FIX 4.2.
  void apply(const FIX::Message& m) {
    namespace tag = FIX::FIELD;
    const std::string &id = m.getField(tag::ExecID), &transType = m.getField(tag::ExecTransType);
    if (transType == "3" || !seen_.insert(id).second) return;  // an answer to a status request, or a duplicate

    // A bust or a correction names the report that it undoes, which may be a correction itself.
    if (m.isSetField(tag::ExecRefID)) fills_.erase(m.getField(tag::ExecRefID));
    const int64_t shares = std::stoll(m.getField(tag::LastShares));
    if (shares > 0 && transType != "1") {
      fills_[id] = {m.getField(tag::Side) == "1" ? shares : -shares, toUnits(m.getField(tag::LastPx))};
    }

    // Only the venue knows what is left: it may restate or end an order unasked, and one that is
    // pending a cancel can still trade. One that is Pending New is not in the book yet.
    if (m.getField(tag::ExecType) != "A") leaves_[m.getField(tag::OrderID)] = std::stoll(m.getField(tag::LeavesQty));
  }

  std::string toString() const {
    int64_t shares = 0, cost = 0, open = 0;
    for (const auto& fill : fills_) {
      shares += fill.second.shares;
      cost += fill.second.shares * fill.second.price;
    }
    for (const auto& order : leaves_) open += order.second;
    return "shares " + std::to_string(shares) + " cost " + toDollars(cost) + " open " + std::to_string(open);
  }

 private:
  // Money is counted in units of $0.0001, the finest tick.
  static int64_t toUnits(const std::string& dollars) {
    const size_t point = dollars.find('.');
    const std::string decimals = point == std::string::npos ? "" : dollars.substr(point + 1);
    return std::stoll(dollars.substr(0, point) + (decimals + "0000").substr(0, 4));
  }

  static std::string toDollars(int64_t units) {
    const int64_t size = std::abs(units);
    return (units < 0 ? "-" : "") + std::to_string(size / 10000) + "." + std::to_string(10000 + size % 10000).substr(1);
  }

  struct Fill {
    int64_t shares;  // negative for a sale
    int64_t price;
  };

  std::set<std::string> seen_;             // ExecIDs
  std::map<std::string, Fill> fills_;      // those that stand, by ExecID
  std::map<std::string, int64_t> leaves_;  // by OrderID
};
