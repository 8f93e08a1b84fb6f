package dev.rcu.spring.rollout;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rcu.spring.rollout.Simulation.Outcome;
import dev.rcu.spring.rollout.Simulation.Request;
import dev.rcu.spring.rollout.Simulation.Service;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A thousand seeded trials of each kind of change, at a share of 5%. The manual's figures are what this prints. */
class JudgeTest {

    private static final int RUNS = 1000;

    private final AtomicLong now = new AtomicLong();
    private final List<String> objections = new ArrayList<>();
    private final Judge judge = new Judge(now::get, objections::add);

    @Test
    void aChangeThatFailsEveryRequestCostsAtMostFive() {
        assertThat(run("fails all", request -> request.tried() ? 1 : 0))
                .allMatch(outcome -> outcome.rolledBack() && outcome.failures() <= 5);
    }

    @Test
    void oneThatFailsATenthAgainstAFiftiethIsFound() {
        List<Outcome> outcomes = run("fails 10% against 2%", request -> request.tried() ? 0.1 : 0.02);

        assertThat(rolledBack(outcomes)).isGreaterThanOrEqualTo(990);
        assertThat(quantile(outcomes, Outcome::failures, 0.5)).isLessThanOrEqualTo(15);
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, 1e9})
    void oneThatIsTenTimesSlowerOrHangsGetsAtMostAHundredRequests(double times) {
        assertThat(run(times + " times slower", slow(0.02, request -> request.tried() ? times : 1)))
                .allMatch(outcome -> outcome.rolledBack() && outcome.requests() <= 100);
    }

    @Test
    void harmThatBeginsAfterALongOutageIsStillFound() {
        assertThat(run("outage, then fails all", request -> request.index() < 2000 || request.tried() ? 1 : 0))
                .allMatch(Outcome::rolledBack);
    }

    static Stream<Arguments> harmless() {
        return Stream.of(
                Arguments.of("2% fail", (Service) request -> 0.02),
                Arguments.of("30% fail", (Service) request -> 0.3),
                Arguments.of("cold", slow(0.02, request -> request.tried() && request.onCandidate() <= 20 ? 100 : 1)),
                Arguments.of("one client always fails", oneBadClient()),
                Arguments.of("both sides hang", slow(0.02, request -> request.index() / 100 == 50 ? 1e9 : 1)));
    }

    @Tag("slow")
    @ParameterizedTest(name = "{0}")
    @MethodSource("harmless")
    void aHarmlessOneIsRolledBackInAtMostOneTrialOfAHundred(String name, Service service) {
        assertThat(rolledBack(run(name, service))).isLessThanOrEqualTo(RUNS / 100);
    }

    @Test
    void clientsThatAreAllStuckOnAColdCandidateHoldUpItsPromotionAndThenConvictIt() {
        IntStream.range(0, 4).forEach(client -> admit(true, 0.05, Evidence.ANYBODY));

        sweepAfter(4);
        assertThat(objections).isEmpty();
        assertThat(judge.awaitsRequestsFrom(now.get())).isTrue();

        sweepAfter(2);
        assertThat(objections).isNotEmpty().allMatch(cause -> cause.contains("hang"));
    }

    @Test
    void twoRequestsThatHangAreWaitedForAndConvictACandidateThatHasServedNone() {
        IntStream.range(0, 20)
                .forEach(request -> admit(false, 0.5, Evidence.ANYBODY).end(false));
        IntStream.range(0, 2).forEach(request -> admit(true, 0.5, Evidence.ANYBODY));

        sweepAfter(1);
        assertThat(judge.awaitsRequestsFrom(now.get())).isTrue();
        sweepAfter(5);
        assertThat(judge.awaitsRequestsFrom(now.get())).isFalse();
        assertThat(objections).isEmpty();

        judge.sumUp();
        assertThat(objections).singleElement().asString().contains("all 2 of the candidate's requests");
    }

    @Test
    void oneStickyClientThatFailsDoesNotConvictACandidateThatHasServedNoneButTwoDo() {
        IntStream.range(0, 20)
                .forEach(request ->
                        admit(false, 0.5, TrafficSplit.hash("well", 0)).end(false));

        IntStream.range(0, 100)
                .forEach(
                        request -> admit(true, 0.5, TrafficSplit.hash("one", 0)).end(true));
        assertThat(objections).isEmpty();

        admit(true, 0.5, TrafficSplit.hash("two", 0)).end(true);
        assertThat(objections).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRequestThatHasSkippedACacheMayBeSlowAndAnotherMayNot(boolean skipped) {
        for (int request = 0; request < 2000; request++) {
            boolean tried = request % 20 == 0;
            Judge.Ticket ticket = judge.admit(tried, 0.05, Evidence.ANYBODY, () -> tried && skipped);
            now.addAndGet(TimeUnit.MILLISECONDS.toNanos(tried ? 200 : 2));
            ticket.end(false);
        }

        assertThat(objections.isEmpty()).isEqualTo(skipped);
    }

    @CanIgnoreReturnValue
    private Judge.Ticket admit(boolean tried, double share, long client) {
        return judge.admit(tried, share, client, () -> false);
    }

    private void sweepAfter(int seconds) {
        now.addAndGet(TimeUnit.SECONDS.toNanos(seconds));
        judge.sweep();
    }

    private static Service slow(double failing, ToDoubleFunction<Request> slowdown) {
        return new Service() {
            @Override
            public double failureRate(Request request) {
                return failing;
            }

            @Override
            public double slowdown(Request request) {
                return slowdown.applyAsDouble(request);
            }
        };
    }

    /** It sends a tenth of the requests. */
    private static Service oneBadClient() {
        List<String> others = IntStream.range(0, 1000).mapToObj(String::valueOf).toList();
        return new Service() {
            @Override
            public double failureRate(Request request) {
                return request.client().equals("bad") ? 1 : 0.02;
            }

            @Override
            public String client(SplittableRandom random) {
                return random.nextInt(10) == 0 ? "bad" : others.get(random.nextInt(others.size()));
            }
        };
    }

    private static List<Outcome> run(String name, Service service) {
        List<Outcome> outcomes = LongStream.range(0, RUNS)
                .parallel()
                .mapToObj(seed -> Simulation.run(seed, service))
                .toList();
        System.out.printf(
                "%s: %d rolled back; failures: median %d, most %d; requests: median %d, most %d%n",
                name,
                rolledBack(outcomes),
                quantile(outcomes, Outcome::failures, 0.5),
                quantile(outcomes, Outcome::failures, 1),
                quantile(outcomes, Outcome::requests, 0.5),
                quantile(outcomes, Outcome::requests, 1));
        return outcomes;
    }

    private static long rolledBack(List<Outcome> outcomes) {
        return outcomes.stream().filter(Outcome::rolledBack).count();
    }

    private static long quantile(List<Outcome> outcomes, ToLongFunction<Outcome> figure, double fraction) {
        return outcomes.stream().mapToLong(figure).sorted().toArray()[(int) (fraction * (outcomes.size() - 1))];
    }
}
