package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Fails any test after which checking mode has something to report. */
public final class NoMisuse implements AfterEachCallback {

    static final BlockingQueue<Throwable> REPORTED = new LinkedBlockingQueue<>();

    @Override
    public void afterEach(ExtensionContext context) {
        List<Throwable> misuses = new ArrayList<>();
        REPORTED.drainTo(misuses);
        assertThat(misuses).as("misuse found by checking mode").isEmpty();
    }
}
