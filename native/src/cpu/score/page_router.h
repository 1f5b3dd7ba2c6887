#pragma once

#include "common/planes.h"
#include "cpu/score/coded_tree.h"

namespace kindling {

// Adds trees to the margins of one page of coded rows. Each thread has its own.
class PageRouter {
 public:
  PageRouter(const CodedRows& rows, Planes<float> margins, InstructionSet set)
      : rows_(rows), margins_(margins), set_(set) {}

  void add_tree(const CodedTree& tree, int64_t page);

 private:
  struct RowRange {
    int32_t begin;
    int32_t end;
  };

  // Every step tests every row, a vector at a time. That is quicker up to the leaves that a byte
  // can number, but there is no vector form of a lookup in a set.
  void add_by_scans(const CodedTree& tree, int64_t page, int32_t count);

  // Each step tests only the rows of its leaf, one at a time.
  void add_by_partitions(const CodedTree& tree, int64_t page, int32_t count);

  const CodedRows& rows_;
  Planes<float> margins_;
  InstructionSet set_;
  CodedRows::Scratch scratch_;
  std::vector<RowRange> ranges_;  // by leaf
};

}  // namespace kindling
