package dev.rcu;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Each way to read, behind one interface, so that one proof serves all. */
enum Flavour {
    TREE,
    DETACHED,
    /** Also Tasks Trace. */
    REGISTERED,
    QSBR,
    TASKS,
    TASKS_RUDE,
    /** Leaves its section before it reads. Every proof must fail on it. */
    BROKEN;

    static List<Flavour> sound() {
        return Stream.of(values()).filter(flavour -> flavour != BROKEN).toList();
    }

    /** The calling thread's way to read. */
    Reader open(RcuDomain rcu) {
        return switch (this) {
            case TREE -> sections(rcu::read, () -> {});
            case DETACHED -> sections(rcu::readDetached, () -> {});
            case REGISTERED -> {
                RcuReader reader = rcu.registerReader();
                yield sections(reader::read, reader::close);
            }
            case QSBR -> qsbr(rcu.registerQsbr());
            case TASKS -> {
                ExecutorService pool = Executors.newSingleThreadExecutor();
                yield tasks(rcu.wrap(pool), pool::shutdown);
            }
            case TASKS_RUDE -> {
                ExecutorService loop = Executors.newSingleThreadExecutor();
                EventLoopReader reader = rcu.registerEventLoop(loop);
                yield tasks(loop, () -> {
                    reader.close();
                    loop.shutdown();
                });
            }
            case BROKEN ->
                sections(
                        () -> {
                            rcu.read().close();
                            return () -> {};
                        },
                        () -> {});
        };
    }

    private static Reader sections(Supplier<ReadSection> open, Runnable close) {
        Consumer<Runnable> read = body -> {
            try (ReadSection section = open.get()) {
                body.run();
            }
        };
        return new Reader(read, Runnable::run, close);
    }

    private static Reader qsbr(QsbrReader reader) {
        Consumer<Runnable> read = body -> {
            body.run();
            reader.quiescentState();
        };
        Consumer<Runnable> rest = pause -> {
            reader.offline();
            pause.run();
            reader.online();
        };
        return new Reader(read, rest, reader::close);
    }

    private static Reader tasks(Executor executor, Runnable close) {
        return new Reader(body -> CompletableFuture.runAsync(body, executor).join(), Runnable::run, close);
    }

    record Reader(Consumer<Runnable> reading, Consumer<Runnable> resting, Runnable closing) implements AutoCloseable {

        /** Runs {@code body} as a reader, and returns after it. */
        void read(Runnable body) {
            reading.accept(body);
        }

        /** Runs {@code pause} while holding up no grace period. */
        void rest(Runnable pause) {
            resting.accept(pause);
        }

        @Override
        public void close() {
            closing.run();
        }
    }
}
