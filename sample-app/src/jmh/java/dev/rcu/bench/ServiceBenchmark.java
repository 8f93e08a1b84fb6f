package dev.rcu.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The three builds side by side. They take turns, so that a slow minute of the machine falls on each alike. */
final class ServiceBenchmark {

    private static final int STARTS = 8;
    private static final int ROUNDS = 8;
    private static final int WARM_UP_SECONDS = 25;
    private static final int THROUGHPUT_ROUNDS = 30;
    private static final int TRIALS = 110;
    private static final int RELOADS = 150;

    private final Map<String, List<Double>> samples = new TreeMap<>();

    Figures run() throws IOException, InterruptedException {
        for (int round = 0; round < STARTS; round++) {
            for (Instance.Build build : List.of(Instance.Build.PLAIN, Instance.Build.RCU)) {
                try (Instance instance = new Instance(build)) {
                    note("start", build, instance.startSeconds);
                }
            }
        }
        try (Instance plain = new Instance(Instance.Build.PLAIN);
                Instance rcu = new Instance(Instance.Build.RCU);
                Instance refresh = new Instance(Instance.Build.REFRESH)) {
            timeReloads(Map.of(Instance.Build.RCU, rcu, Instance.Build.REFRESH, refresh));
            rcu.load(WARM_UP_SECONDS, true);
            refresh.load(WARM_UP_SECONDS, true);
            for (int round = 0; round < ROUNDS; round++) {

                load(Instance.Build.RCU, rcu);
                load(Instance.Build.REFRESH, refresh);
            }
            compareThroughput(plain, rcu);
        }
        return runTrials();
    }

    /** Only this row, if it is run by itself. */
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
        Figures figures = new Figures();
        samples.forEach(figures::add);
        return figures;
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

    /** The plain build first gets as much traffic as the other has had. */
    private void compareThroughput(Instance plain, Instance rcu) throws IOException, InterruptedException {
        plain.load(WARM_UP_SECONDS + 5 * ROUNDS, false);
        for (int round = -3; round < THROUGHPUT_ROUNDS; round++) {
            double without = plain.load(1, false).microsPerRequest();
            double with = rcu.load(1, false).microsPerRequest();
            if (round >= 0) {
                note("calm", Instance.Build.PLAIN, without);
                note("calm", Instance.Build.RCU, with);
            }
        }
    }

    private void load(Instance.Build build, Instance instance) throws IOException, InterruptedException {
        Load calm = instance.load(2, false);
        Load reloading = instance.load(3, true);

        note("calmP99", build, calm.p99Millis());
        note("reloadingP99", build, reloading.p99Millis());
        note("errors", build, reloading.errors());
    }

    private void note(String what, Instance.Build build, double sample) {
        samples.computeIfAbsent("Service." + what + "." + build, name -> new ArrayList<>())
                .add(sample);
    }
}
