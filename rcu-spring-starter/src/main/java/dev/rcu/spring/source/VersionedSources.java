package dev.rcu.spring.source;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.lang.reflect.Field;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;
import org.springframework.util.Assert;
import org.springframework.util.ReflectionUtils;

/**
 * The list inside the {@code Environment}'s {@link MutablePropertySources}. Each thread finds its own snapshot's sources
 * in it, as the real objects under their real names. What the application adds, removes or replaces, all threads see.
 *
 * <p>Reading takes no lock. {@code MutablePropertySources} writes while it holds this list's monitor.
 */
final class VersionedSources extends AbstractList<PropertySource<?>> {

    private final ConfigurableEnvironment environment;
    private final Viewpoint viewpoint;
    private final LookupTap tap;

    private volatile Arrangement arrangement;
    private volatile boolean starting = true;

    /** The view that the writer took its indexes from, as a reload may come between that and the write. */
    private List<PropertySource<?>> indexed = List.of();

    /** While it is set, the thread that holds the monitor works on this list instead. */
    private volatile @Nullable List<PropertySource<?>> detour;

    VersionedSources(ConfigurableEnvironment environment, Viewpoint viewpoint, LookupTap tap, Set<String> expected) {
        this.environment = environment;
        this.viewpoint = viewpoint;
        this.tap = tap;
        List<PropertySource<?>> present =
                environment.getPropertySources().stream().toList();
        Set<String> removed = new HashSet<>(expected);
        present.forEach(source -> removed.remove(source.getName()));
        this.arrangement = new Arrangement(present, removed);
    }

    /** Spring has no extension point for this: a source can vary its values by thread, but not the list its members. */
    void install() {
        MutablePropertySources sources = environment.getPropertySources();
        Field list = ReflectionUtils.findField(MutablePropertySources.class, "propertySourceList", List.class);
        Assert.state(
                list != null,
                "This version of Spring keeps property sources in a way that the RCU starter does not know");
        ReflectionUtils.makeAccessible(list);
        ReflectionUtils.setField(list, requireNonNullElse(AopProxyUtils.getSingletonTarget(sources), sources), this);
    }

    void started() {
        starting = false;
    }

    /** A key's value with its placeholders resolved, or nothing. */
    String textOf(String key) {
        try {
            return environment.getProperty(key, "");
        } catch (RuntimeException unresolvable) {
            return "";
        }
    }

    Arrangement arrangement() {
        return arrangement;
    }

    /** Boot keeps one index per source name, so two snapshots in use would keep evicting each other's from a shared one. */
    synchronized @Nullable PropertySource<?> newIndex() {
        if (arrangement.sources().stream()
                .noneMatch(ConfigurationPropertySources::isAttachedConfigurationPropertySource)) {
            return null;
        }
        List<PropertySource<?>> attached = new ArrayList<>();
        detour = attached;
        try {
            ConfigurationPropertySources.attach(environment);
        } finally {
            detour = null;
        }
        return attached.get(0);
    }

    private @Nullable List<PropertySource<?>> detour() {
        List<PropertySource<?>> other = detour;
        return other != null && Thread.holdsLock(this) ? other : null;
    }

    private List<PropertySource<?>> view() {
        List<PropertySource<?>> other = detour();
        if (other != null) {
            return other;
        }
        Snapshot.Views views = viewpoint.snapshot().viewsOf(arrangement);
        List<PropertySource<?>> seen =
                views.holdsCopies() && viewpoint.isInSection() ? views.inSection() : views.plain();
        if (!starting && !viewpoint.isOnRecord()) {
            return seen;
        }
        List<PropertySource<?>> tapped = new ArrayList<>(seen.size() + 1);
        tapped.add(tap);
        tapped.addAll(seen);
        return tapped;
    }

    @Override
    public Iterator<PropertySource<?>> iterator() {
        return view().iterator();
    }

    @Override
    public Spliterator<PropertySource<?>> spliterator() {
        return view().spliterator();
    }

    @Override
    public PropertySource<?> get(int index) {
        return view().get(index);
    }

    @Override
    public int size() {
        return view().size();
    }

    @Override
    public int indexOf(@Nullable Object source) {
        List<PropertySource<?>> view = view();
        if (Thread.holdsLock(this)) {
            indexed = view;
        }
        return view.indexOf(source);
    }

    @Override
    public synchronized boolean add(PropertySource<?> source) {
        insert(source, List.of());
        return true;
    }

    @Override
    public synchronized void add(int index, PropertySource<?> source) {
        insert(source, index == 0 ? arrangement.sources() : indexed.subList(index, indexed.size()));
    }

    private void insert(PropertySource<?> source, List<PropertySource<?>> successors) {
        List<PropertySource<?>> other = detour();
        if (other != null) {
            other.add(source);
        } else if (!isOurs(source)) {
            arrangement = arrangement.with(source, successors);
            show(source.getName(), source);
        }
    }

    @Override
    public synchronized PropertySource<?> set(int index, PropertySource<?> source) {
        PropertySource<?> old = indexed.get(index);
        if (!isOurs(old)) {
            arrangement = old.equals(source) && show(old.getName(), source)
                    ? arrangement.again()
                    : arrangement.without(old).with(source, indexed.subList(index + 1, indexed.size()));
        }
        return old;
    }

    /** Returns whether the caller's snapshot has a source of its own under that name. */
    @CanIgnoreReturnValue
    private boolean show(String name, PropertySource<?> replacement) {
        Source own = viewpoint.snapshot().source(name);
        if (own == null || own.shown == null) {
            return false;
        }
        own.shown = replacement;
        arrangement = arrangement.again();
        return true;
    }

    @Override
    public synchronized PropertySource<?> remove(int index) {
        PropertySource<?> old = indexed.get(index);
        remove(old);
        return old;
    }

    @Override
    public synchronized boolean remove(@Nullable Object source) {
        if (detour() != null
                || !(source instanceof PropertySource<?> named)
                || isOurs(named)
                || !view().contains(named)) {
            return false;
        }
        arrangement = arrangement.without(named);
        return true;
    }

    /** The tap and the copies exist only in views. Whoever wraps every source would store them for good. */
    private boolean isOurs(PropertySource<?> source) {
        return source.equals(tap) || LiveValues.isCopy(source);
    }
}
