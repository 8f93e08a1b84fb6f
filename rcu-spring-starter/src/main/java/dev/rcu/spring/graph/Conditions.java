package dev.rcu.spring.graph;

import dev.rcu.spring.source.Keys;
import dev.rcu.spring.source.LookupTap;
import java.io.IOException;
import java.lang.StackWalker.StackFrame;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.condition.ConditionEvaluationReport;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.classreading.CachingMetadataReaderFactory;
import org.springframework.core.type.classreading.MetadataReaderFactory;
import org.springframework.util.ClassUtils;

/**
 * The keys that decided which beans exist. Boot's conditions ask for many keys only to see that they are set, such as a
 * database's URL, so those are put the question again, and count only if their answer changes.
 */
public final class Conditions {

    private static final String NAME = "rcuConditions";

    private final ConfigurableApplicationContext context;

    /** By the class of the condition, or by {@code Object} for any other reader of that time. */
    private final Map<Class<?>, Reads> byReader = new ConcurrentHashMap<>();

    private final Set<String> resolvedAgain = ConcurrentHashMap.newKeySet();

    private Conditions(ConfigurableApplicationContext context) {
        this.context = context;
    }

    /** Ends the record. It is empty in a context that no {@link SpringApplication} made. */
    public static Conditions takeFrom(ConfigurableApplicationContext context) {
        context.getEnvironment().getPropertySources().remove(NAME);
        return context.getBeanFactory().getSingleton(NAME) instanceof Conditions recorded
                ? recorded
                : new Conditions(context);
    }

    /** Whether a {@link SpringApplication} is starting the context, and so will say when it is ready. */
    public boolean wereRecorded() {
        return context.getBeanFactory().containsSingleton(NAME);
    }

    /** Says that the definitions which these keys went into now look them up for each instance. */
    public static void noteResolvedAgain(BeanFactory beanFactory, Set<String> keys) {
        if (beanFactory.containsBean(NAME)) {
            beanFactory.getBean(NAME, Conditions.class).resolvedAgain.addAll(keys);
        }
    }

    private void noteLookup(String key) {
        Class<?> reader = Callers.walk(frames -> frames.<Class<?>>map(StackFrame::getDeclaringClass)
                .takeWhile(type -> type != AbstractApplicationContext.class
                        && !type.getSimpleName().equals("ConditionEvaluator"))
                .filter(type -> type != SpringBootCondition.class)
                .filter(type -> Condition.class.isAssignableFrom(type) || (Callers.isOurs(type) && !isRecorder(type)))
                .reduce(Object.class, (inner, outer) -> outer));
        if (!Callers.isOurs(reader)) {
            byReader.computeIfAbsent(reader, first -> new Reads()).addKey(key);
        }
    }

    private static boolean isRecorder(Class<?> type) {
        return Set.of(Callers.class, Conditions.class, LookupTap.class).contains(type.getNestHost());
    }

    /**
     * The changed keys by which other beans would exist after a restart.
     *
     * @param onCandidate runs a question against the changed configuration; null if the new value is not known
     */
    public List<OldValue> decidedBy(Edit edit, @Nullable Predicate<BooleanSupplier> onCandidate) {
        List<OldValue> found = new ArrayList<>();
        byReader.forEach((reader, reads) -> {
            List<String> keys = edit.keysIn(reads);
            if (keys.isEmpty()) {
                return;
            }
            if (reader == Object.class) {
                OldValue kept =
                        new OldValue(keys, null, "the old value went into the definitions of the beans; restart");
                found.addAll(OldValue.without(List.of(kept), Keys.namesOf(resolvedAgain)));
            } else if (onCandidate == null || !SpringBootCondition.class.isAssignableFrom(reader)) {
                found.add(new OldValue(
                        keys,
                        null,
                        "the condition %s decided by it which beans exist; %s"
                                .formatted(
                                        reader.getSimpleName(),
                                        onCandidate == null
                                                ? "restart if the new value would decide otherwise"
                                                : "restart")));
            } else {
                List<String> flipped = flipped(reader, onCandidate);
                if (!flipped.isEmpty()) {
                    found.add(new OldValue(
                            keys,
                            null,
                            "the condition on %s would now decide otherwise, but which beans exist stays as it is; restart"
                                    .formatted(String.join(", ", flipped.subList(0, Math.min(3, flipped.size()))))));
                }
            }
        });
        found.sort(Comparator.comparing(OldValue::cause));
        return found;
    }

    /** The classes and methods on which a condition of this kind would answer otherwise than it does now. */
    private List<String> flipped(Class<?> reader, Predicate<BooleanSupplier> onCandidate) {
        MetadataReaderFactory classes = new CachingMetadataReaderFactory(context);
        List<String> flipped = new ArrayList<>();
        ConditionEvaluationReport.get(context.getBeanFactory())
                .getConditionAndOutcomesBySource()
                .forEach((source, outcomes) -> outcomes.forEach(outcome -> {
                    if (reader.isInstance(outcome.getCondition())
                            && outcome.getCondition() instanceof SpringBootCondition condition
                            && flips(condition, source, classes, onCandidate)) {
                        flipped.add(ClassUtils.getShortName(source));
                    }
                }));
        return flipped.stream().distinct().toList();
    }

    /** Both sides are asked now, because a condition may also look at beans, of which there are more than at first. */
    private boolean flips(
            SpringBootCondition condition,
            String source,
            MetadataReaderFactory classes,
            Predicate<BooleanSupplier> onCandidate) {
        try {
            for (AnnotatedTypeMetadata metadata : metadataOf(source, classes)) {
                BooleanSupplier matches = () -> condition
                        .getMatchOutcome(new Context(context), metadata)
                        .isMatch();
                if (matches.getAsBoolean() != onCandidate.test(matches)) {
                    return true;
                }
            }
            return false;
        } catch (IOException | RuntimeException | LinkageError cannotTell) {
            return true;
        }
    }

    private static List<? extends AnnotatedTypeMetadata> metadataOf(String source, MetadataReaderFactory classes)
            throws IOException {
        int mark = source.indexOf('#');
        AnnotationMetadata type = classes.getMetadataReader(mark < 0 ? source : source.substring(0, mark))
                .getAnnotationMetadata();
        return mark < 0
                ? List.of(type)
                : type.getAnnotatedMethods(Bean.class.getName()).stream()
                        .filter(method -> method.getMethodName().equals(source.substring(mark + 1)))
                        .toList();
    }

    private record Context(ConfigurableApplicationContext context) implements ConditionContext {

        @Override
        public BeanDefinitionRegistry getRegistry() {
            return (BeanDefinitionRegistry) context.getBeanFactory();
        }

        @Override
        public ConfigurableListableBeanFactory getBeanFactory() {
            return context.getBeanFactory();
        }

        @Override
        public Environment getEnvironment() {
            return context.getEnvironment();
        }

        @Override
        public ResourceLoader getResourceLoader() {
            return context;
        }

        @Override
        public @Nullable ClassLoader getClassLoader() {
            return context.getBeanFactory().getBeanClassLoader();
        }
    }

    /** Begins the record before the first bean is defined, which is long before the starter's own beans are. */
    static final class Recorder implements ApplicationListener<ApplicationPreparedEvent> {

        @Override
        public void onApplicationEvent(ApplicationPreparedEvent event) {
            ConfigurableApplicationContext context = event.getApplicationContext();
            if (context.getBeanFactory().containsSingleton(NAME)
                    || "false".equalsIgnoreCase(context.getEnvironment().getProperty("rcu.enabled"))) {
                return;
            }
            Conditions conditions = new Conditions(context);
            context.getBeanFactory().registerSingleton(NAME, conditions);
            MutablePropertySources sources = context.getEnvironment().getPropertySources();
            sources.addFirst(new LookupTap(NAME, conditions::noteLookup, () -> {}));
            // This one runs once all are defined, and before any post-processor that is a bean sees the sources.
            context.addBeanFactoryPostProcessor(factory -> sources.remove(NAME));
        }
    }
}
