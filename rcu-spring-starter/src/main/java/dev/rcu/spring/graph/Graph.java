package dev.rcu.spring.graph;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Reads the ledger as a graph: what lies behind a bean, through all the ingredients that it was built from. */
public final class Graph {

    final DefaultListableBeanFactory beanFactory;
    final Ledger ledger;
    final Ingredients ingredients;

    private final Set<String> protectedBeans;
    private final boolean canCopy;

    /** @param canCopy whether builds can be given fresh copies of ingredients */
    public Graph(DefaultListableBeanFactory beanFactory, Ledger ledger, Set<String> protectedBeans, boolean canCopy) {
        this.canCopy = canCopy;
        this.beanFactory = beanFactory;
        this.ledger = ledger;
        this.protectedBeans = protectedBeans;
        this.ingredients = new Ingredients(beanFactory, ledger, this::isProtected);
    }

    boolean isProtected(String name) {
        return protectedBeans.contains(name);
    }

    Stream<String> withoutProxy() {
        return protectedBeans.stream().filter(this::hasNoProxy);
    }

    /** It is the proxy that makes a protected bean a singleton. */
    private boolean hasNoProxy(String name) {
        return !beanFactory.getBeanDefinition(name).isSingleton();
    }

    /** What a bean and its ingredients have read. What a protected bean reads while it is made is with its instance. */
    public List<Trace> behind(String name) {
        List<Trace> traces = new ArrayList<>();
        collect(name, canCopy, new HashSet<>(), traces);
        return traces;
    }

    private void collect(String name, boolean renewable, Set<String> seen, List<Trace> traces) {
        if (!seen.add(name)) {
            return;
        }
        Ledger.Page page = ledger.pageOf(name);
        Set<Copy> copies = new HashSet<>(page.copies);
        String configuration = configurationOf(name);
        for (String input : ledger.inputsOf(name)) {
            if (isProtected(input)) {
                if (!isProtected(name) && hasNoProxy(input)) {
                    // It has no proxy, so this bean has its first instance.
                    copies.add(new Copy(input, null));
                }
            } else if (input.equals(configuration)) {
                collectShare(input, fieldsUsedBy(name, input), renewable && ingredients.contains(input), seen, traces);
            } else if (ingredients.contains(input)) {
                collect(input, renewable, seen, traces);
            }
        }
        traces.add(new Trace(name, page.reads, copies, renewable));
    }

    /** The part of a configuration class that is in these fields. */
    private void collectShare(String name, List<Field> used, boolean renewable, Set<String> seen, List<Trace> traces) {
        Object bean = ingredients.existing(name);
        if (used.isEmpty() || bean == null) {
            return;
        }
        List<String> inputs = new ArrayList<>();
        List<String> expressions = new ArrayList<>();
        for (Field field : used) {
            Object value = Ingredients.read(field, bean);
            Optional<String> input = ledger.inputsOf(name).stream()
                    .filter(each -> value != null && ingredients.existing(each) == value)
                    .findFirst();
            if (input.isPresent()) {
                inputs.add(input.get());
            } else if (expressionOf(field).filter(text -> !text.contains("#{")).isPresent()) {
                expressions.add(expressionOf(field).orElseThrow());
            } else if (!Ingredients.isFromTheContainer(value)) {
                // It may have been computed from anything that the class was given.
                collect(name, renewable, seen, traces);
                return;
            }
        }
        inputs.stream().filter(ingredients::contains).forEach(input -> collect(input, renewable, seen, traces));
        if (!expressions.isEmpty()) {
            traces.add(new Trace(name, readsFor(expressions, name, bean), Set.of(), renewable));
        }
    }

    /** All but the keys that only other fields name. The rest may have been behind a placeholder in a value. */
    private Reads readsFor(List<String> expressions, String name, Object bean) {
        List<String> all = FieldUse.of(bean.getClass()).fields().stream()
                .flatMap(field -> expressionOf(field).stream())
                .toList();
        Reads reads = new Reads();
        ledger.pageOf(name).reads.keys().stream()
                .filter(key -> names(expressions, key) || !names(all, key))
                .forEach(reads::addKey);
        return reads;
    }

    private static boolean names(List<String> expressions, String key) {
        return expressions.stream()
                .anyMatch(text -> text.contains("${" + key + "}") || text.contains("${" + key + ":"));
    }

    private static Optional<String> expressionOf(Field field) {
        return Optional.ofNullable(AnnotatedElementUtils.findMergedAnnotation(field, Value.class))
                .map(Value::value);
    }

    private @Nullable String configurationOf(String name) {
        return beanFactory.getBeanDefinition(name).getFactoryBeanName();
    }

    private List<Field> fieldsUsedBy(String name, String configuration) {
        Object bean = ingredients.existing(configuration);
        if (bean == null) {
            return List.of();
        }
        FieldUse use = FieldUse.of(bean.getClass());
        Method method = ((RootBeanDefinition) beanFactory.getMergedBeanDefinition(name)).getResolvedFactoryMethod();
        return method == null ? use.fields() : use.readBy(method);
    }

    /** What a configuration class uses by itself, as a controller or a configurer that also declares beans does. */
    List<Trace> behindItsOwnWork(String configuration) {
        Object bean = requireNonNull(ingredients.existing(configuration));
        Class<?> type = ClassUtils.getUserClass(bean);
        List<Field> used = Stream.of(
                        ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
                .filter(method ->
                        Modifier.isPublic(method.getModifiers()) || method.getDeclaredAnnotations().length > 0)
                .filter(method -> !Marks.has(method, Bean.class))
                .flatMap(method -> FieldUse.of(type).readBy(method).stream())
                .distinct()
                .toList();
        List<Trace> traces = new ArrayList<>();
        collectShare(configuration, used, true, new HashSet<>(), traces);
        return traces;
    }

    /** Adds what the beans' fields show to the record. */
    public void noteReferences(Function<String, @Nullable Object> instances) {
        References.note(this, instances);
        new Handles(this).note();
    }

    /** The ordinary beans that keep a connection or the like from this instance of a protected bean. */
    public List<String> keepersOfHandlesFrom(Object instance) {
        return new Handles(this).keepersOf(instance);
    }

    /** Whether a bean that is given this ingredient may change it, and so must never get the one that live beans have. */
    public boolean isChangedByItsUsers(String name) {
        return ingredients.isMutableBuilder(name);
    }

    /** The application's own singletons that a bean uses, other than its ingredients, by name. */
    public Map<String, Object> servicesOf(String name) {
        Map<String, Object> services = new TreeMap<>();
        for (String input : ledger.inputsOf(name)) {
            Object bean = isProtected(input) || ingredients.contains(input) ? null : ingredients.existing(input);
            if (bean != null && !Callers.isSpring(bean.getClass()) && !Callers.isOurs(bean.getClass())) {
                services.put(input, bean);
            }
        }
        return services;
    }

    /** The ingredients that a bean takes itself. */
    public List<String> ingredientsOf(String name) {
        return ledger.inputsOf(name).stream()
                .filter(input -> !input.equals(configurationOf(name))
                        || !fieldsUsedBy(name, input).isEmpty())
                .filter(ingredients::contains)
                .toList();
    }

    public boolean isIngredient(String name) {
        return beanFactory.containsBeanDefinition(name) && ingredients.contains(name);
    }

    /** Whether only protected beans are built from it, so that nobody would notice another object under its name. */
    public boolean servesOnlyProtectedBeans(String name) {
        Set<String> takers = ledger.takersOf(name);
        Object bean = ingredients.existing(name);
        // Boot declares builders that nobody uses. A bean of the application's that nobody takes serves by itself.
        return bean != null
                && !ingredients.isConfiguration(name)
                && (!takers.isEmpty() || Callers.isSpring(bean.getClass()))
                && takers.stream()
                        .allMatch(taker ->
                                isProtected(taker) || (ingredients.contains(taker) && servesOnlyProtectedBeans(taker)));
    }

    /**
     * What one bean has read, as far as it concerns the bean that was asked about.
     *
     * @param renewable whether fresh copies of the ingredients in between would bring it up to date
     */
    public record Trace(String reader, Reads reads, Set<Copy> copies, boolean renewable) {}
}
