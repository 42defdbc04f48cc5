package dev.poleshift.internal.sparse;

import dev.poleshift.SparseMatrix;
import dev.poleshift.internal.message.Failures;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A fill-reducing ordering by nested dissection. Each separator is the middle level of a
 * breadth-first search (George and Liu 1978).
 */
final class NestedDissection {
  private static final int LEAF_SIZE = 8;

  /**
   * A state with this many times the mean number of neighbours is ordered last, because it would
   * leave the search with too few levels.
   */
  private static final int DENSE_ROW_FACTOR = 20;

  private static final int DONE = Integer.MAX_VALUE;

  private interface Edge {
    void accept(int from, int to);
  }

  private final int[] starts;
  private final int[] neighbours;

  /** The number of the last search that visited each state. */
  private final int[] visit;

  private final int[] level;
  private final int[] queue;
  private final int[] place;
  private int searches;
  private int free;

  private NestedDissection(int n, List<SparseMatrix> patterns) {
    starts = new int[n + 1];
    forEachEdge(patterns, (from, to) -> starts[from + 1]++);
    for (int i = 0; i < n; i++) {
      starts[i + 1] = Math.addExact(starts[i], starts[i + 1]);
    }
    neighbours = new int[starts[n]];
    int[] next = starts.clone();
    forEachEdge(patterns, (from, to) -> neighbours[next[from]++] = to);
    visit = new int[n];
    level = new int[n];
    queue = new int[n];
    place = new int[n];
    free = n;
  }

  /** Returns the position of each state in the ordering. */
  static int[] places(int n, List<SparseMatrix> patterns) {
    NestedDissection graph = new NestedDissection(n, patterns);
    IntStream.range(0, n)
        .filter(
            i ->
                graph.starts[i + 1] - graph.starts[i]
                    > DENSE_ROW_FACTOR * (1 + graph.neighbours.length / n))
        .forEach(graph::number);
    Deque<Integer> roots = new ArrayDeque<>();
    for (int state = 0; state < n; state++) {
      for (roots.push(state); !roots.isEmpty(); ) {
        if (graph.visit[roots.peek()] == DONE) {
          roots.pop();
        } else {
          graph.split(roots.peek(), roots);
        }
      }
    }
    return graph.place;
  }

  private static void forEachEdge(List<SparseMatrix> patterns, Edge action) {
    for (SparseMatrix m : patterns) {
      for (int k = 0; k < m.entries(); k++) {
        if (m.row(k) != m.col(k)) {
          action.accept(m.row(k), m.col(k));
          action.accept(m.col(k), m.row(k));
        }
      }
    }
  }

  /**
   * Numbers a separator of the root's connected component, or all of a small component. Positions
   * are assigned from the last to the first.
   */
  private void split(int root, Deque<Integer> roots) {
    Failures.stopIfInterrupted();
    int size = search(root);
    search(queue[size - 1]);
    int depth = level[queue[size - 1]];
    int middle = Math.min(depth - 1, level[queue[size / 2]]);
    boolean whole = size <= LEAF_SIZE || depth < 2;
    roots.push(queue[0]);
    roots.push(queue[size - 1]);
    for (int k = 0; k < size; k++) {
      int state = queue[k];
      if (whole || (level[state] == middle && hasNeighbourInNextLevel(state))) {
        number(state);
      }
    }
  }

  private boolean hasNeighbourInNextLevel(int state) {
    for (int k = starts[state]; k < starts[state + 1]; k++) {
      if (visit[neighbours[k]] != DONE && level[neighbours[k]] > level[state]) {
        return true;
      }
    }
    return false;
  }

  private int search(int root) {
    visit[root] = ++searches;
    level[root] = 0;
    queue[0] = root;
    int size = 1;
    for (int head = 0; head < size; head++) {
      for (int k = starts[queue[head]]; k < starts[queue[head] + 1]; k++) {
        int other = neighbours[k];
        if (visit[other] < searches) {
          visit[other] = searches;
          level[other] = level[queue[head]] + 1;
          queue[size++] = other;
        }
      }
    }
    return size;
  }

  private void number(int state) {
    visit[state] = DONE;
    place[state] = --free;
  }
}
