package dev.rcu.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The three builds side by side. They take turns, so that a slow minute of the machine falls on each alike. */
final class ServiceBenchmark {

    private static final String PREFIX = "Service.";
    private static final int STARTS = 30;
    private static final int TAIL_ROUNDS = 20;
    private static final int WARM_UP_SECONDS = 25;

    /** Two JVMs of one build differ, by what their compilers happened to do. */
    private static final int PAIRS_OF_JVMS = 3;

    private static final int BURSTS_A_PAIR = 400;
    private static final int REQUESTS_A_BURST = 1000;
    private static final int TRIALS = 110;
    private static final int RELOADS = 150;

    private final Map<String, List<Double>> samples = new TreeMap<>();

    Figures run() throws IOException, InterruptedException {
        compareStarts();
        for (int pair = 0; pair < PAIRS_OF_JVMS; pair++) {
            compareThroughput();
        }
        try (Instance rcu = new Instance(Instance.Build.RCU);
                Instance refresh = new Instance(Instance.Build.REFRESH)) {
            timeReloads(Map.of(Instance.Build.RCU, rcu, Instance.Build.REFRESH, refresh));
            rcu.load(WARM_UP_SECONDS, true);
            refresh.load(WARM_UP_SECONDS, true);
            for (int round = 0; round < TAIL_ROUNDS; round++) {
                note("calmP99", Instance.Build.RCU, rcu.load(2, false).p99Millis());
                loadWhileReloading(Instance.Build.RCU, rcu);
                loadWhileReloading(Instance.Build.REFRESH, refresh);
            }
        }
        Figures figures = figures();
        addPairs(figures, "start.RCU", "start.PLAIN");
        addPairs(figures, "calm.RCU", "calm.PLAIN");
        addPairs(figures, "reloadingP99.RCU", "calmP99.RCU");
        addPairs(figures, "reloadingP99.RCU", "reloadingP99.REFRESH");
        addPairs(figures, "reload.RCU", "reload.REFRESH");
        addPairs(figures, "reloadAndAnswer.RCU", "reloadAndAnswer.REFRESH");
        return figures;
    }

    Figures runTrials() throws IOException, InterruptedException {
        try (Instance rcu = new Instance(Instance.Build.RCU)) {
            double before = 0;
            for (int round = -WARM_UP_SECONDS; round < TRIALS; round++) {
                double during = rcu.loadOnTrial(1).microsPerRequest();
                // Both follow a reload, which leaves the compiler and the collector some work.
                rcu.reload(false);
                double after = rcu.load(1, false).microsPerRequest();
                // Against the seconds on either side of it, which takes out the machine's drift.
                if (round >= 0) {
                    note("trialCost", Instance.Build.RCU, 2 * during / (before + after));
                }
                before = after;
            }
        }
        return figures();
    }

    private void compareStarts() throws IOException {
        for (int round = -1; round < STARTS; round++) {
            for (Instance.Build build : inTurn(round)) {
                try (Instance instance = new Instance(build)) {
                    if (round >= 0) {
                        note("start", build, instance.startSeconds);
                    }
                }
            }
        }
    }

    /** Each goes first in every other round. */
    private static List<Instance.Build> inTurn(int round) {
        return round % 2 == 0
                ? List.of(Instance.Build.PLAIN, Instance.Build.RCU)
                : List.of(Instance.Build.RCU, Instance.Build.PLAIN);
    }

    private void timeReloads(Map<Instance.Build, Instance> instances) throws IOException, InterruptedException {
        for (int round = -RELOADS; round < RELOADS; round++) {
            for (Map.Entry<Instance.Build, Instance> each : instances.entrySet()) {
                double reload = each.getValue().reload(false);
                double answer = each.getValue().quote();
                if (round >= 0) {
                    note("reload", each.getKey(), reload);
                    note("reloadAndAnswer", each.getKey(), reload + answer);
                }
            }
        }
    }

    private void compareThroughput() throws IOException, InterruptedException {
        try (Instance plain = new Instance(Instance.Build.PLAIN);
                Instance rcu = new Instance(Instance.Build.RCU);
                Bursts without = plain.bursts();
                Bursts with = rcu.bursts()) {
            // As many again come first, to warm up.
            for (int round = -BURSTS_A_PAIR; round < BURSTS_A_PAIR; round++) {
                for (Instance.Build build : inTurn(round)) {
                    double micros = (build == Instance.Build.RCU ? with : without).time(REQUESTS_A_BURST);
                    if (round >= 0) {
                        note("calm", build, micros);
                    }
                }
            }
        }
    }

    private void loadWhileReloading(Instance.Build build, Instance instance) throws IOException, InterruptedException {
        Load reloading = instance.load(3, true);
        note("reloadingP99", build, reloading.p99Millis());
        note("errors", build, reloading.errors());
    }

    private Figures figures() {
        Figures figures = new Figures();
        samples.forEach(figures::add);
        return figures;
    }

    private void addPairs(Figures figures, String ours, String peer) {
        figures.addPairs(PREFIX + ours, samples.get(PREFIX + ours), PREFIX + peer, samples.get(PREFIX + peer));
    }

    private void note(String what, Instance.Build build, double sample) {
        samples.computeIfAbsent(PREFIX + what + "." + build, name -> new ArrayList<>())
                .add(sample);
    }
}
