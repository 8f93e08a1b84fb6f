package dev.rcu.spring;

import dev.rcu.spring.source.Oversized;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.springframework.util.Assert;
import org.springframework.util.FileSystemUtils;

/** A reload of a large file, and the refusal on a small heap of one past the limits. */
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(value = 1, jvmArgs = "-Xmx256m")
public class SizeBenchmark {

    @Benchmark
    @Warmup(iterations = 5)
    @Measurement(iterations = 8)
    @Fork(value = 1, jvmArgs = "-Xmx1g")
    public ReloadResult reload(Large file) {
        return file.reload(ReloadResult.Outcome.APPLIED);
    }

    /** Not warmed up: the first refusal is the slowest. */
    @Benchmark
    @Warmup(iterations = 0)
    @Measurement(iterations = 1)
    public ReloadResult firstRefusal(PastTheLimits file) {
        return file.reload(ReloadResult.Outcome.REJECTED);
    }

    @State(Scope.Benchmark)
    public static class Folder {

        private Path path;

        @Setup
        public void create() throws IOException {
            path = Files.createTempDirectory("bench");
        }

        App app() {
            return new App(path).arguments("--logging.level.root=off");
        }

        @TearDown
        public void delete() throws IOException {
            FileSystemUtils.deleteRecursively(path);
        }
    }

    @State(Scope.Benchmark)
    public abstract static class Running {
        App app;

        @Setup
        public void start(Folder folder) {
            app = folder.app().yaml(Shop.config(1, "hi", "a")).start(Shop.class);
        }

        ReloadResult reload(ReloadResult.Outcome expected) {
            ReloadResult result = app.config().reload();
            Assert.state(result.outcome() == expected, result::toString);
            return result;
        }

        @TearDown
        public void stop() {
            app.close();
        }
    }

    public static class Large extends Running {
        @Param({"10000", "100000"})
        public int keys;

        private int version;

        @Setup(Level.Iteration)
        public void changeEveryValue() {
            app.yaml(Shop.config(1, "hi", "a") + Oversized.routes(keys, version++));
        }
    }

    public static class PastTheLimits extends Running {
        @Param
        public Oversized kind;

        @Setup(Level.Iteration)
        public void write() {
            app.write(kind.name, kind.text.get());
        }
    }
}
