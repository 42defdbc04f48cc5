package dev.poleshift.internal.shift.model;

import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * The record of one LQ step.
 *
 * @param controllability the size of the block's rows of B, relative to the largest column of B
 * @param gainGrowth ‖B‖‖k‖ relative to the frequency scale, where k is the step's gain
 */
public record Step(
    List<Complex> from, List<Complex> to, double controllability, double gainGrowth) {}
