package dev.rcu.spring;

import dev.rcu.spring.publish.Generations;
import java.lang.management.ManagementFactory;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/** What reloads build and leave behind. These count, and their times are of no interest. */
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 0)
@Measurement(iterations = 1)
@Fork(1)
public class ReloadBenchmark {

    @Benchmark
    public void oneOfAThousand(SizeBenchmark.Folder folder, Counts counts) {
        try (App app = folder.app().yaml("key-7: a").start(Thousand.class)) {
            counts.first = app.bean(Generations.class).status().size();
            counts.last = app.apply("key-7: b").rebuilt().size();
        }
    }

    @Benchmark
    public void tenThousandReloads(SizeBenchmark.Folder folder, Counts counts) {
        try (App app = folder.app().yaml("greeting: 0").start(Shop.Greeter.class)) {
            counts.first = heapAfter(app, 1, 1_000);
            counts.last = heapAfter(app, 1_001, 11_000);
        }
    }

    private static long heapAfter(App app, int from, int to) {
        for (int version = from; version <= to; version++) {
            app.apply("greeting: " + version);
        }
        app.awaitDrained();
        for (int i = 0; i < 3; i++) {
            System.gc();
        }
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    @RcuProtected
    record Keyed(String value) {}

    static class Thousand implements BeanDefinitionRegistryPostProcessor, EnvironmentAware {

        private Environment environment;

        @Override
        public void setEnvironment(Environment environment) {
            this.environment = environment;
        }

        @Override
        public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
            IntStream.range(0, 1_000)
                    .mapToObj(index -> "key-" + index)
                    .forEach(key -> registry.registerBeanDefinition(
                            key,
                            new RootBeanDefinition(Keyed.class, () -> new Keyed(environment.getProperty(key, "")))));
        }
    }

    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Counts {
        public long first;
        public long last;
    }
}
