package dev.poleshift.disguise;

import static dev.poleshift.disguise.Judge.require;
import static dev.poleshift.disguise.Judge.text;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.StateSpace;
import dev.poleshift.disguise.Tally.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One seeded plant in one disguise. It puts questions to the library, and records the verdicts. */
final class Trial {
  /** These warnings describe a design. They do not doubt its accuracy, so they excuse no error. */
  private static final Pattern REMARK =
      Pattern.compile(
          "Q is indefinite|mirror images|nearest reachable|poles at zero|give these poles stable");

  final PlainPlant plain;
  final Form form;
  final Disguise disguise;

  private final long seed;
  private final Family family;
  private final Tally tally;
  private final List<String> warnings = new ArrayList<>();

  Trial(long seed, UnaryOperator<Form> choice, Tally tally) {
    this.seed = seed;
    this.tally = tally;
    RandomGenerator random = new SplittableRandom(seed);
    family = List.of(Family.values()).get(random.nextInt(Family.values().length));
    form = choice.apply(List.of(Form.values()).get(random.nextInt(Form.values().length)));
    plain =
        Stream.generate(() -> new PlainPlant(family.draw(random)))
            .limit(1000)
            .filter(plant -> plant.minimal.degree() > 0)
            .findFirst()
            .orElseThrow();
    disguise = new Disguise(plain.system, form, random);
  }

  /** Notes the warnings of the answer that is being judged. With one, a bad answer is declined. */
  void warned(List<String> given) {
    given.stream().filter(REMARK.asPredicate().negate()).forEach(warnings::add);
  }

  /** Asks a question that has an answer. The check calls the library and asserts on the result. */
  void ask(String entryPoint, Runnable check) {
    judge(entryPoint, Set.of(), check);
  }

  /** Asks a question that has no answer, for one of these reasons. */
  void askInVain(String entryPoint, Supplier<Object> call, Reason... reasons) {
    judge(
        entryPoint,
        Set.of(reasons),
        () ->
            require(false, "%s was expected, but the answer is %s", List.of(reasons), call.get()));
  }

  private void judge(String entryPoint, Set<Reason> refusals, Runnable check) {
    if (!tally.wants(entryPoint)) {
      return;
    }
    warnings.clear();
    Verdict verdict = Verdict.RIGHT;
    String what = "";
    try {
      check.run();
    } catch (NoSolutionException e) {
      if (!refusals.contains(e.reason())) {
        verdict = e.reason() == Reason.ILL_CONDITIONED ? Verdict.DECLINED : Verdict.WRONG;
        what = e.reason() + ": " + e.getMessage();
      }
    } catch (AssertionError e) {
      verdict = warnings.isEmpty() ? Verdict.WRONG : Verdict.DECLINED;
      what = e.getMessage() + (warnings.isEmpty() ? "" : " " + warnings);
    } catch (RuntimeException e) {
      verdict = Verdict.WRONG;
      what = e + " at " + Stream.of(e.getStackTrace()).limit(3).toList();
    }
    tally.add(entryPoint, verdict, this, what);
  }

  /** Describes the trial in one line. */
  String title() {
    return String.format(
        "seed %d, %s, %s, %s, n = %d, m = %d",
        seed, family, form, plain.discrete ? "discrete" : "continuous", plain.n, plain.m);
  }

  /** Writes out the matrices of the plain plant and of the disguised one. */
  String matrices() {
    return "    plain: " + written(plain.system) + "\n    given: " + written(disguise.plant);
  }

  private static String written(StateSpace plant) {
    return String.format(
        "A = %s; B = %s; C = %s; D = %s;%s Ts = %s",
        text(plant.a()),
        text(plant.b()),
        text(plant.c()),
        text(plant.d()),
        plant.e().map(e -> " E = " + text(e) + ";").orElse(""),
        plant.sampleTime());
  }
}
