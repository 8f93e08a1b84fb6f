package dev.rcu.spring.bench;

import dev.rcu.ReadSection;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.autoconfigure.RcuAutoConfiguration;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cloud.autoconfigure.RefreshAutoConfiguration;
import org.springframework.cloud.context.config.annotation.RefreshScope;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** A call on an injected bean: plain, protected, and in Spring Cloud's refresh scope. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(2)
public abstract class CallBenchmark {

    @Benchmark
    public int plainGetter(Application app) {
        return app.plain.getCents();
    }

    @Benchmark
    public int protectedGetter(Application app, Request request) {
        return app.guarded.getCents();
    }

    @Benchmark
    public int protectedMethod(Application app, Request request) {
        return app.guarded.atLeast(0);
    }

    @Benchmark
    public int protectedMethodOutsideASection(Application app) {
        return app.guarded.atLeast(0);
    }

    @Benchmark
    public int refreshScopeGetter(Application app) {
        return app.refreshed.getCents();
    }

    @State(Scope.Benchmark)
    public static class Application {
        private ConfigurableApplicationContext context;
        private Price plain;
        private Price guarded;
        private Price refreshed;

        @Setup
        public void start() {
            context = new SpringApplicationBuilder(Beans.class)
                    .web(WebApplicationType.NONE)
                    .run("--logging.level.root=warn", "--spring.main.banner-mode=off");
            plain = context.getBean("plain", Price.class);
            guarded = context.getBean("guarded", Price.class);
            refreshed = context.getBean("refreshed", Price.class);
        }

        @TearDown
        public void stop() {
            context.close();
        }
    }

    /** Keeps the benchmark's thread in a section, as a request does. */
    @State(Scope.Thread)
    public static class Request {
        private ReadSection section;

        @Setup(Level.Iteration)
        public void open(Application app) {
            section = app.context.getBean(RcuConfig.class).read();
        }

        @TearDown(Level.Iteration)
        public void close() {
            section.close();
        }
    }

    public static class Price {
        @Value("${cents:100}")
        private int cents;

        public int getCents() {
            return cents;
        }

        public int atLeast(int floor) {
            return Math.max(floor, cents);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ImportAutoConfiguration({RcuAutoConfiguration.class, RefreshAutoConfiguration.class})
    static class Beans {
        @Bean
        Price plain() {
            return new Price();
        }

        @Bean
        @RcuProtected
        Price guarded() {
            return new Price();
        }

        @Bean
        @RefreshScope
        Price refreshed() {
            return new Price();
        }
    }

    @Threads(1)
    public static class OneThread extends CallBenchmark {}

    @Threads(2)
    public static class TwoThreads extends CallBenchmark {}
}
