package dev.rcu.spring;

import dev.rcu.ReadSection;
import dev.rcu.spring.autoconfigure.RcuAutoConfiguration;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.section.Pin;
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
import org.springframework.util.Assert;

/** A call on an injected bean: plain, protected, and in Spring Cloud's refresh scope. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Fork(2)
public class CallBenchmark {

    @Benchmark
    public int plainGetter(Application app) {
        return app.plain.getCents();
    }

    @Benchmark
    public int protectedGetter(Application app, InRequest request) {
        return app.guarded.getCents();
    }

    @Benchmark
    public int protectedGetterWhileDraining(Application app, Draining draining, InRequest request) {
        return app.guarded.getCents();
    }

    @Benchmark
    public int plainMethod(Application app) {
        return app.plain.atLeast(0);
    }

    @Benchmark
    public int protectedMethod(Application app, InRequest request) {
        return app.guarded.atLeast(0);
    }

    @Benchmark
    public int protectedMethodOutsideASection(Application app) {
        return app.guarded.atLeast(0);
    }

    /** Its long path takes the compiler several seconds. */
    @Benchmark
    @Warmup(iterations = 12, time = 1)
    public int refreshScopeGetter(Refreshing app) {
        return app.refreshed.getCents();
    }

    @Benchmark
    @Threads(2)
    public int protectedMethodOnTwoThreads(Application app, InRequest request) {
        return protectedMethod(app, request);
    }

    @Benchmark
    @Threads(2)
    @Warmup(iterations = 12, time = 1)
    public int refreshScopeGetterOnTwoThreads(Refreshing app) {
        return refreshScopeGetter(app);
    }

    private static ConfigurableApplicationContext start(Class<?> beans) {
        return new SpringApplicationBuilder(beans)
                .web(WebApplicationType.NONE)
                .run(
                        "--logging.level.root=error",
                        "--spring.main.banner-mode=off",
                        "--spring.cloud.config.import-check.enabled=false",
                        "--" + OnlyWhatIsAskedFor.PROPERTY + "=cloud");
    }

    @State(Scope.Benchmark)
    public static class Application {

        private ConfigurableApplicationContext context;
        private Price plain;
        private Price guarded;

        @Setup
        public void setUp() {
            context = start(Beans.class);
            plain = context.getBean("plain", Price.class);
            guarded = context.getBean("guarded", Price.class);
        }

        Pin pin() {
            return context.getBean(Generations.class).views().pin(() -> "benchmark");
        }
    }

    /** An application without the starter. */
    @State(Scope.Benchmark)
    public static class Refreshing {

        private Price refreshed;

        @Setup
        public void setUp() {
            refreshed = start(CloudBeans.class).getBean("refreshed", Price.class);
        }
    }

    /** Leaves a reader on the first generation for good. */
    @State(Scope.Benchmark)
    public static class Draining {

        @Setup
        public void reloadUnderAReader(Application app) {
            app.pin();
            System.setProperty("cents", "200");
            app.context.getBean(RcuConfig.class).reload();
            Assert.state(app.context.getBean(Generations.class).draining() == 1, "Nothing is draining");
        }
    }

    /** Keeps the benchmark's thread in a section, as the servlet filter does. */
    @State(Scope.Thread)
    public static class InRequest {

        private ReadSection section;

        @Setup(Level.Iteration)
        public void open(Application app) {
            Pin pin = app.pin();
            section = pin.enter();
            pin.close();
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
    @ImportAutoConfiguration(RcuAutoConfiguration.class)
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
    }

    @Configuration(proxyBeanMethods = false)
    @ImportAutoConfiguration(RefreshAutoConfiguration.class)
    static class CloudBeans {

        @Bean
        @RefreshScope
        Price refreshed() {
            return new Price();
        }
    }
}
