package dev.rcu.spring.integration.micrometer;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.micrometer.core.instrument.cumulative.CumulativeFunctionCounter;
import io.micrometer.core.instrument.cumulative.CumulativeFunctionTimer;
import io.micrometer.core.instrument.internal.DefaultGauge;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a rebuilt instance gets in place of the application's registry. Its meters show there only while it is attached.
 * Counters and timers then go on from their predecessors'. A meter that samples an object replaces its namesake, which
 * Micrometer would keep.
 */
final class StagedRegistry extends CompositeMeterRegistry {

    private final MeterRegistry real;
    private volatile boolean attached;

    StagedRegistry(MeterRegistry real) {
        super(real.config().clock());
        this.real = real;
        config().onMeterAdded(meter -> {
                    if (attached) {
                        show(meter);
                    }
                })
                .onMeterRemoved(meter -> {
                    if (attached) {
                        real.removeByPreFilterId(meter.getId());
                    }
                });
    }

    static boolean samples(Meter meter) {
        return meter instanceof Gauge || meter instanceof FunctionCounter || meter instanceof FunctionTimer;
    }

    boolean hasMeters() {
        return !super.getMeters().isEmpty();
    }

    synchronized void attach() {
        attached = true;
        add(real);
        super.getMeters().forEach(this::show);
    }

    /** After this, nothing that the instance removes is missed in the application's registry. */
    synchronized void detach() {
        attached = false;
        remove(real);
    }

    /** Brings back the meters that somebody else has removed under the same names. */
    synchronized void restore() {
        if (attached) {
            remove(real);
            attach();
        }
    }

    /** Takes away those that sample this instance. */
    synchronized void withdraw() {
        attached = false;
        super.getMeters().stream()
                .filter(StagedRegistry::samples)
                .forEach(meter -> real.removeByPreFilterId(meter.getId()));
    }

    /** A bean that looks a meter up means the application's. The superclass, while it attaches, means its own. */
    @Override
    public List<Meter> getMeters() {
        return Thread.holdsLock(this) ? super.getMeters() : real.getMeters();
    }

    private void show(Meter meter) {
        if (!samples(meter)) {
            return;
        }
        Meter.Id id = meter.getId();
        real.removeByPreFilterId(id);
        if (meter instanceof SampledTime time) {
            TimeGauge.builder(id.getName(), time, time.baseTimeUnit(), Gauge::value)
                    .tags(id.getTags())
                    .description(id.getDescription())
                    .register(real);
        } else if (meter instanceof Gauge gauge) {
            Gauge.builder(id.getName(), gauge, Gauge::value)
                    .tags(id.getTags())
                    .description(id.getDescription())
                    .baseUnit(id.getBaseUnit())
                    .strongReference(true)
                    .register(real);
        } else if (meter instanceof FunctionCounter counter) {
            FunctionCounter.builder(id.getName(), counter, FunctionCounter::count)
                    .tags(id.getTags())
                    .description(id.getDescription())
                    .baseUnit(id.getBaseUnit())
                    .register(real);
        } else if (meter instanceof FunctionTimer timer) {
            TimeUnit unit = timer.baseTimeUnit();
            FunctionTimer.builder(id.getName(), timer, it -> (long) it.count(), it -> it.totalTime(unit), unit)
                    .tags(id.getTags())
                    .description(id.getDescription())
                    .register(real);
        }
    }

    // Unlike a composite's, these four answer by themselves, so that the application's registry can ask them.

    @Override
    @SuppressWarnings("NullAway") // it keeps only a weak reference, and reads a missing object as NaN
    protected <T> Gauge newGauge(Meter.Id id, @Nullable T object, ToDoubleFunction<T> value) {
        return new DefaultGauge<>(id, object, value);
    }

    @Override
    protected <T> TimeGauge newTimeGauge(Meter.Id id, @Nullable T object, TimeUnit unit, ToDoubleFunction<T> value) {
        return new SampledTime(newGauge(id, object, value), unit);
    }

    @Override
    protected <T> FunctionCounter newFunctionCounter(Meter.Id id, T object, ToDoubleFunction<T> count) {
        return new CumulativeFunctionCounter<>(id, object, count);
    }

    @Override
    protected <T> FunctionTimer newFunctionTimer(
            Meter.Id id, T object, ToLongFunction<T> count, ToDoubleFunction<T> totalTime, TimeUnit unit) {
        return new CumulativeFunctionTimer<>(id, object, count, totalTime, unit, unit);
    }

    private record SampledTime(Gauge gauge, TimeUnit baseTimeUnit) implements TimeGauge {

        @Override
        public double value() {
            return gauge.value();
        }

        @Override
        public Id getId() {
            return gauge.getId();
        }
    }
}
