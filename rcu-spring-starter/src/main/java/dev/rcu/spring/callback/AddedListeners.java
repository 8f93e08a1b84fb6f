package dev.rcu.spring.callback;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.section.ThreadViews;
import dev.rcu.spring.source.Snapshot;
import java.lang.StackWalker.StackFrame;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;

/**
 * The listeners that protected beans add to the context by hand. A new instance's hear the start-up again, and take the
 * place of the old instance's when it is published.
 */
final class AddedListeners implements Callback {

    private static final StackWalker STACK = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private final Builder builder;
    private final ThreadViews views;
    private final ConfigurableApplicationContext context;
    private final ByBean live = new ByBean();
    private final Map<Snapshot, ByBean> staged = new ConcurrentHashMap<>();

    /** Oldest first, and one for each subject. */
    private final Queue<Map.Entry<Object, ApplicationEvent>> startUp = new ConcurrentLinkedQueue<>();

    AddedListeners(Builder builder, ConfigurableApplicationContext context) {
        this.builder = builder;
        this.views = builder.generations().views();
        this.context = context;
    }

    void note(ApplicationEvent event) {
        StartUpEvents.subjectOf(event, context).ifPresent(subject -> {
            startUp.removeIf(earlier -> earlier.getKey().equals(subject));
            startUp.add(Map.entry(subject, event));
        });
    }

    /** Returns whether the listener is a candidate's, and so must not be registered yet. */
    boolean add(ApplicationListener<?> listener) {
        Optional<String> owner = Optional.ofNullable(builder.beanInCreation()).or(this::callingBean);
        if (owner.isEmpty() || builder.generations().lives().isAnotherBean(listener)) {
            return false;
        }
        ByBean aside = stagedHere();
        (aside != null ? aside : live).of(owner.get()).add(listener);
        return aside != null;
    }

    /** Returns whether the listener is a candidate's, and so was never registered. */
    boolean remove(ApplicationListener<?> listener) {
        ByBean aside = stagedHere();
        if (aside != null) {
            return aside.remove(listener);
        }
        live.remove(listener);
        return false;
    }

    private @Nullable ByBean stagedHere() {
        Snapshot seen = staged.isEmpty() ? null : views.visible().snapshot();
        return seen == null || seen == views.newest().snapshot() ? null : staged.get(seen);
    }

    /** The protected bean whose own code adds a listener after its creation, if only one can be. */
    private Optional<String> callingBean() {
        Predicate<StackFrame> adding = frame -> frame.getMethodName().equals("addApplicationListener");
        Class<?> caller = STACK.walk(frames -> frames.dropWhile(adding.negate())
                .dropWhile(adding)
                .<Class<?>>map(StackFrame::getDeclaringClass)
                .findFirst()
                .orElse(Void.class));
        List<String> names = Stream.of(views.newest().instances)
                .filter(Objects::nonNull)
                .filter(instance -> caller.isInstance(instance.bean))
                .map(instance -> instance.name)
                .toList();
        return names.size() == 1 ? Optional.of(names.get(0)) : Optional.empty();
    }

    @Override
    public void begin(Candidate candidate) {
        staged.put(candidate.snapshot(), new ByBean());
    }

    @Override
    public void inspect(Candidate candidate) {
        ByBean aside = requireNonNull(staged.get(candidate.snapshot()));
        candidate.whenLive(() -> {
            for (Succession succession : candidate.successions()) {
                // An object that was returned again keeps its listeners, unless others were added for it.
                if (succession.next().life != succession.previous().life
                        || !aside.of(succession.name()).isEmpty()) {
                    retire(succession, aside.of(succession.name()));
                }
            }
            aside.listeners.forEach((name, added) -> {
                live.of(name).addAll(added);
                added.forEach(context::addApplicationListener);
            });
        });
    }

    private void retire(Succession succession, Set<ApplicationListener<?>> staying) {
        List<ApplicationListener<?>> old = new ArrayList<>(live.of(succession.name()));
        old.removeAll(staying);
        old.forEach(context::removeApplicationListener);
        if (!old.isEmpty() && succession.next().life != succession.previous().life) {
            succession.previous().life.onFarewell(() -> tell(old, new ContextClosedEvent(context)));
        }
    }

    @Override
    public void replay(Candidate candidate) {
        ByBean aside = requireNonNull(staged.get(candidate.snapshot()));
        for (Succession succession : candidate.successions()) {
            Set<ApplicationListener<?>> added = aside.of(succession.name());
            if (succession.next().life.isNew() && !added.isEmpty()) {
                for (Map.Entry<Object, ApplicationEvent> past : List.copyOf(startUp)) {
                    candidate.check(succession.name(), () -> tell(added, past.getValue()));
                }
            }
        }
    }

    private static void tell(Collection<ApplicationListener<?>> listeners, ApplicationEvent event) {
        SimpleApplicationEventMulticaster only = new SimpleApplicationEventMulticaster();
        listeners.forEach(only::addApplicationListener);
        only.multicastEvent(event);
    }

    /** The context has a list of its own beside the multicaster's, which would keep a discarded instance. */
    @Override
    public void end(Candidate candidate) {
        ByBean aside = staged.remove(candidate.snapshot());
        if (aside != null && context instanceof AbstractApplicationContext lists) {
            aside.all()
                    .filter(listener -> live.all().noneMatch(listener::equals))
                    .forEach(lists.getApplicationListeners()::remove);
        }
    }

    private static final class ByBean {

        final Map<String, Set<ApplicationListener<?>>> listeners = new ConcurrentHashMap<>();

        Set<ApplicationListener<?>> of(String bean) {
            return listeners.computeIfAbsent(bean, name -> new CopyOnWriteArraySet<>());
        }

        Stream<ApplicationListener<?>> all() {
            return listeners.values().stream().flatMap(Set::stream);
        }

        boolean remove(ApplicationListener<?> listener) {
            boolean found = false;
            for (Set<ApplicationListener<?>> added : listeners.values()) {
                found |= added.remove(listener);
            }
            return found;
        }
    }
}
