package dev.poleshift.internal.prepare;

import dev.poleshift.lapack.Slice;
import java.util.Arrays;

/**
 * The strongly connected components of a square matrix's graph, in which state j drives state i if
 * A(i, j) is not zero (Tarjan 1972). Reusable.
 */
public final class StrongComponents {
  /**
   * The states, by component and in rising order within each. A component drives only those before
   * it.
   */
  public final int[] states;

  /** Where each component starts in {@link #states}; one more entry marks the end. */
  public final int[] starts;

  public int count;

  private final int[] visit;
  private final int[] lowest;
  private final int[] nextRow;
  private final int[] path;
  private final int[] open;

  public StrongComponents(int n) {
    states = new int[n];
    starts = new int[n + 1];
    visit = new int[n];
    lowest = new int[n];
    nextRow = new int[n];
    path = new int[n];
    open = new int[n];
  }

  public void find(Slice a) {
    int n = a.rows();
    Arrays.fill(visit, 0);
    Arrays.fill(nextRow, 0);
    count = 0;
    int visited = 0;
    int opened = 0;
    for (int root = 0; root < n; root++) {
      path[0] = root;
      for (int depth = visit[root] == 0 ? 0 : -1; depth >= 0; ) {
        int state = path[depth];
        if (visit[state] == 0) {
          visit[state] = ++visited;
          lowest[state] = visited;
          open[opened++] = state;
        }
        int driven = nextUnvisited(a, state);
        if (driven < n) {
          path[++depth] = driven;
          continue;
        }
        if (lowest[state] == visit[state]) {
          opened = close(state, opened);
        }
        if (--depth >= 0) {
          lowest[path[depth]] = Math.min(lowest[path[depth]], lowest[state]);
        }
      }
    }
  }

  private int nextUnvisited(Slice a, int state) {
    int column = a.offset() + state * a.ld();
    int i = nextRow[state];
    for (; i < a.rows(); i++) {
      if (a.data()[column + i] != 0) {
        if (visit[i] == 0) {
          break;
        }
        lowest[state] = Math.min(lowest[state], visit[i]);
      }
    }
    nextRow[state] = i + 1;
    return i;
  }

  private int close(int first, int opened) {
    int end = starts[count];
    do {
      states[end++] = open[--opened];
      visit[open[opened]] = Integer.MAX_VALUE;
    } while (open[opened] != first);
    Arrays.sort(states, starts[count], end);
    starts[++count] = end;
    return opened;
  }
}
