package dev.poleshift.internal.frequency;

import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.PreparedPlant;
import dev.poleshift.internal.prepare.StrongComponents;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Checked values of a transfer function at any frequency. The plant is scaled for each band of
 * frequencies when a value in it is first asked for. Threads may share an instance.
 */
public final class FrequencyBands {
  private static final int OCTAVES = 5;

  /**
   * A band shares the first Schur form if its scaling differs by less than this factor within each
   * group of states. Refinement recovers the digits that this costs. The scaling between groups has
   * no effect on a Schur form.
   */
  private static final double SHARED_SPREAD = 0x1p20;

  @SuppressWarnings("ArrayRecordComponent") // Bands are never compared.
  private record Band(RefinedResponse response, double[] units) {}

  private final RefinedResponse first;
  private final Map<Integer, Band> bands = new ConcurrentHashMap<>();

  public FrequencyBands(TransferFunction transfer) {
    first = new RefinedResponse(transfer);
  }

  /** Returns the value at a frequency as {@link Frequencies} measures it, or refuses. */
  public ComplexSlice at(double frequency) {
    Domain domain = first.transfer.domain;
    double size = Frequencies.point(domain, frequency).subtract(domain.origin()).abs();
    if (size == 0 || Double.isInfinite(size)) {
      return first.at(frequency);
    }
    Band band =
        bands.computeIfAbsent(
            Math.floorDiv(Math.getExponent(size) + OCTAVES / 2, OCTAVES), this::prepare);
    return band.response.at(frequency, band.units);
  }

  private Band prepare(int band) {
    PreparedPlant base = first.transfer.plant;
    PreparedPlant plant =
        new PreparedPlant(
            base.given,
            base.c,
            base.d,
            Math.scalb(1.0, Math.min(OCTAVES * band, Double.MAX_EXPONENT)));
    double[] units = plant.balancing.scale;
    StrongComponents groups = base.balancing.groups;
    for (int g = 0; g < groups.count; g++) {
      DoubleSummaryStatistics ratios =
          Arrays.stream(groups.states, groups.starts[g], groups.starts[g + 1])
              .mapToDouble(i -> units[i] * base.balancing.inverse[i])
              .summaryStatistics();
      if (ratios.getMax() > SHARED_SPREAD * ratios.getMin()) {
        return new Band(new RefinedResponse(new TransferFunction(plant)), units);
      }
    }
    return new Band(first, units);
  }
}
