package dev.rcu.spring.graph;

import dev.rcu.spring.proxy.ProxyRules;
import java.lang.reflect.Method;
import java.util.List;
import java.util.regex.Pattern;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.util.ClassUtils;

/** What to do so that some beans no longer keep an old value. It suggests only what the next start would accept. */
final class Remedies {

    private static final int MAX_NAMED = 3;

    private static final List<Class<?>> USED_ONCE = List.of(
            FactoryBean.class,
            BeanPostProcessor.class,
            BeanFactoryPostProcessor.class,
            ApplicationRunner.class,
            CommandLineRunner.class);

    /** Of Spring's own beans, those that are asked anew at each use. The rest are wired into the framework for good. */
    private static final Pattern CLIENTS = Pattern.compile(
            "(DataSource|(Connection|Producer|Consumer)Factory|Executor|Scheduler|MailSender(Impl)?|CacheManager|JwtDecoder|(Rest|Web)Client|RestTemplate|SecurityFilterChain|UserDetails(Service|Manager)|ConnectionPool)$");

    private final Graph graph;
    private final Ingredients ingredients;

    Remedies(Graph graph) {
        this.graph = graph;
        this.ingredients = graph.ingredients;
    }

    String forKeepers(String reader, List<String> keepers) {
        boolean inAField = ingredients.isConfiguration(reader) && !keepers.equals(List.of(reader));
        if (keepers.stream().allMatch(ingredients::isRefreshScoped)) {
            return (keepers.contains(reader) || ingredients.isRebound(reader)
                            ? "it follows at the next refresh, or "
                            : "")
                    + "replace @RefreshScope with @RcuProtected";
        }
        if (inAField && !ingredients.contains(reader)) {
            return "that class has a state or a life cycle, so it cannot be made again;"
                    + " take the value as a parameter of the @Bean method, or restart";
        }
        return whatToProtect(reader, keepers);
    }

    private String whatToProtect(String reader, List<String> keepers) {
        List<String> names = isAskedAtEachUse(reader, keepers)
                ? List.of(reader)
                : keepers.stream()
                        .filter(keeper ->
                                !ingredients.isRefreshScoped(keeper) && (!isSpringsOwn(keeper) || isClient(keeper)))
                        .toList();
        if (!names.isEmpty() && names.size() <= MAX_NAMED && names.stream().allMatch(this::canBeProtected)) {
            String mark = names.equals(List.of(reader)) && ingredients.isSettings(reader)
                    ? "mark %s @RcuProtected, or "
                            .formatted(declaredType(reader).getSimpleName())
                    : "";
            return mark + "add " + String.join(",", names) + " to rcu.protect, or restart";
        }
        return keepers.stream().allMatch(this::isSpringsOwn)
                ? "restart"
                : "have your code ask a protected bean for the value at each use, or restart";
    }

    /** Whether one of Spring's classes declares it. */
    boolean isSpringsOwn(String name) {
        Method factory =
                ((RootBeanDefinition) graph.beanFactory.getMergedBeanDefinition(name)).getResolvedFactoryMethod();
        Object bean = ingredients.existing(name);
        return factory != null
                ? Callers.isSpring(factory.getDeclaringClass())
                : bean != null && Callers.isSpring(bean.getClass());
    }

    private boolean isClient(String name) {
        return CLIENTS.matcher(declaredType(name).getName()).find();
    }

    /** Then it is enough to protect the settings, and their users stay as they are. */
    private boolean isAskedAtEachUse(String reader, List<String> keepers) {
        return ingredients.isSettings(reader)
                && !isSpringsOwn(reader)
                && canBeProtected(reader)
                && keepers.stream().allMatch(keeper -> keeper.equals(reader) || refersTo(keeper, reader));
    }

    boolean refersTo(String keeper, String other) {
        Object bean = ingredients.existing(keeper);
        return bean != null && References.of(bean).contains(ingredients.existing(other));
    }

    private boolean canBeProtected(String name) {
        Object bean = ingredients.existing(name);
        if (bean == null
                || graph.isProtected(name)
                || ingredients.isConfiguration(name)
                || USED_ONCE.stream().anyMatch(type -> type.isInstance(bean))
                || ClassUtils.getAllInterfacesAsSet(bean).stream()
                        .anyMatch(type -> Callers.isSpring(type)
                                && type.getName().matches(".*(Configurer|Customizer|Registrar)"))) {
            return false;
        }
        Class<?> declared = declaredType(name);
        return ProxyRules.obstacle(declared).isEmpty()
                || Companions.isClient(name, graph.beanFactory)
                || (!ProtectedDefinitions.isKeptByTheServer(declared)
                        && graph.ledger.takersOf(name).stream().allMatch(graph::isProtected));
    }

    private Class<?> declaredType(String name) {
        return ClassUtils.getUserClass(graph.beanFactory
                .getMergedBeanDefinition(name)
                .getResolvableType()
                .toClass());
    }
}
