# QuickFIX 1.15's headers have exception specifications, which C++17 removed.
CXXFLAGS = -std=c++14 -Wall -Wextra -Wno-deprecated -pthread
LDLIBS = -lquickfix

client: client.cpp position.h
	$(CXX) $(CXXFLAGS) $< $(LDLIBS) -o $@
