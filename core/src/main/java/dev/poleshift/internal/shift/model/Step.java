package dev.poleshift.internal.shift.model;

import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * The record of one LQ step.
 *
 * @param controllability the size of the block's rows of B, relative to the largest column of B
 * @param gainGrowth ‖B‖‖k‖ over the size of the poles, for the step's gain k
 */
public record Step(
    List<Complex> from, List<Complex> to, double controllability, double gainGrowth) {}
