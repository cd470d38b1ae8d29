// Reads "n m" and m lines of "a b weight". Prints the seconds that LEMON takes to find the
// lightest perfect matching, and its weight.

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <iostream>

int main() {
  using Graph = lemon::SmartGraph;
  using Gains = Graph::EdgeMap<long long>;
  Graph graph;
  Gains gains(graph);
  int vertices = 0;
  int edges = 0;
  std::cin >> vertices >> edges;
  for (int vertex = 0; vertex < vertices; ++vertex) {
    graph.addNode();
  }
  for (int edge = 0; edge < edges; ++edge) {
    int a = 0;
    int b = 0;
    long long weight = 0;
    std::cin >> a >> b >> weight;
    gains[graph.addEdge(Graph::nodeFromId(a), Graph::nodeFromId(b))] = -weight;
  }
  const auto start = std::chrono::steady_clock::now();
  lemon::MaxWeightedPerfectMatching<Graph, Gains> solver(graph, gains);
  const bool is_perfect = solver.run();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  if (!std::cin || !is_perfect) {
    return 1;
  }
  std::cout << taken.count() << ' ' << -solver.matchingWeight() << '\n';
}
