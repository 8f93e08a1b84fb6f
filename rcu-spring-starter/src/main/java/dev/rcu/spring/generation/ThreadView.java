package dev.rcu.spring.generation;

import static java.util.Objects.requireNonNull;

import dev.rcu.ReadSection;
import dev.rcu.spring.proxy.Call;
import org.jspecify.annotations.Nullable;

/** One thread's place among the generations. It is also the section that all the thread's sections share. */
final class ThreadView implements Call, ReadSection {

    private final Thread thread = Thread.currentThread();

    /** Null outside any section. */
    @Nullable
    View view;

    /** The domain's section under {@link #view}, unless somebody else keeps that open. */
    private @Nullable ReadSection section;

    private int depth;

    void open(ReadSection opened, Generation generation) {
        section = opened;
        view = generation;
        depth = 1;
    }

    void nest() {
        depth++;
    }

    /** Shows {@code other} until the result is closed, whatever the thread saw before. */
    ReadSection overlay(View other) {
        View outerView = view;
        ReadSection outerSection = section;
        int outerDepth = depth;
        view = other;
        section = null;
        depth = 0;
        return () -> {
            view = outerView;
            section = outerSection;
            depth = outerDepth;
        };
    }

    @Override
    public Object bean(int index) {
        return requireNonNull(view).bean(index);
    }

    @Override
    public void end() {
        ReadSection own = section;
        if (--depth == 0 && own != null) {
            view = null;
            section = null;
            own.close();
        }
    }

    @Override
    public void close() {
        if (thread != Thread.currentThread()) {
            throw new IllegalStateException(
                    "A section from RcuConfig.read() must be closed by the thread that opened it");
        }
        if (depth == 0) {
            throw new IllegalStateException("This section is already closed");
        }
        end();
    }
}
