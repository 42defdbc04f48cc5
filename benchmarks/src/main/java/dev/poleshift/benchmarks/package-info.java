/**
 * JMH benchmarks that verify their results, and the program that prints tables of their timings.
 */
@NullMarked
package dev.poleshift.benchmarks;

import org.jspecify.annotations.NullMarked;
