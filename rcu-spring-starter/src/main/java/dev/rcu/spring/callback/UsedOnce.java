package dev.rcu.spring.callback;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.proxy.Shape;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.jmx.export.MBeanExporter;
import org.springframework.jmx.export.annotation.ManagedResource;
import org.springframework.util.ClassUtils;

/** Names the rebuilt beans that Spring used once while it started, and whose first instance therefore still counts. */
public final class UsedOnce implements SmartInitializingSingleton, Callback {

    private static final Log log = LogFactory.getLog(UsedOnce.class);

    /** Spring's projects name their start-up callbacks alike, and most of them are not on our class path. */
    private static final Pattern CONTRIBUTORS =
            Pattern.compile("org\\.springframework\\..*(Configurer|Customizer|Registrar)");

    /** The parts that Spring finds by a look-up, and then keeps. */
    private static final Pattern COLLECTED = Pattern.compile(
            "org\\.springframework\\.(web|core\\.convert|format|http\\.converter|boot\\.(actuate|health))\\..*");

    /** The same, by annotation: MBeans and Actuator's endpoints. */
    private static final Pattern EXPORTED = Pattern.compile("org\\.springframework\\.(jmx|boot\\.actuate)\\..*");

    private final Generations generations;
    private final ListableBeanFactory beans;

    public UsedOnce(Generations generations, ListableBeanFactory beans) {
        this.beans = beans;
        this.generations = generations;
    }

    @Override
    public void afterSingletonsInstantiated() {
        List<Instance> all = generations.beans().stream()
                .map(bean -> generations.views().newest().instance(bean.index))
                .toList();
        for (Instance first : all) {
            if (!first.reads.keys().isEmpty() || !first.reads.beans().isEmpty()) {
                causeOf(first, all)
                        .ifPresent(cause -> log.warn("A reload will not reach all of '" + first.name + "': " + cause));
            }
        }
    }

    @Override
    public void inspect(Candidate candidate) {
        List<Instance> rebuilt =
                candidate.successions().stream().map(Succession::next).toList();
        for (Succession succession : candidate.successions()) {
            if (succession.next().life != succession.previous().life) {
                causeOf(succession.next(), rebuilt).ifPresent(cause -> candidate.warn(succession, cause));
                if (Shape.orderOf(succession.next().bean) != Shape.orderOf(succession.previous().bean)) {
                    candidate.warn(
                            succession, "its order has changed, but it keeps its place in what was sorted at start-up");
                }
            }
        }
    }

    private Optional<String> causeOf(Instance instance, List<Instance> builtWithIt) {
        Object bean = instance.bean;
        if (bean instanceof ApplicationRunner || bean instanceof CommandLineRunner) {
            return Optional.of("it is a runner, and a new instance is not run; if run() prepares the bean,"
                    + " do that in an @EventListener for ApplicationReadyEvent");
        }
        return implemented(bean, CONTRIBUTORS)
                .filter(type -> !isAppliedAgain(instance, builtWithIt))
                .map(type -> "Spring applies this " + type + " once, at start-up, and what it set up stays;"
                        + " have that call a protected bean for its values")
                .or(() -> keptWithoutProxy(generations.beans().get(instance.index), bean));
    }

    private static boolean isAppliedAgain(Instance contributor, List<Instance> builtWithIt) {
        return builtWithIt.stream()
                .anyMatch(other -> other != contributor && other.reads.beans().contains(contributor.name));
    }

    private Optional<String> keptWithoutProxy(ProtectedBean bean, Object next) {
        Optional<String> role = MergedAnnotations.from(AopUtils.getTargetClass(next)).stream()
                .map(MergedAnnotation::getType)
                .filter(type -> EXPORTED.matcher(type.getName()).matches())
                .filter(type -> !type.equals(ManagedResource.class)
                        || beans.getBeanNamesForType(MBeanExporter.class, false, false).length > 0)
                .map(type -> "@" + type.getSimpleName())
                .findFirst()
                .or(() -> implemented(next, COLLECTED));
        return bean.obstacle()
                .flatMap(obstacle -> role.map(kept -> "%s %s, so it has no proxy, and Spring keeps the first %s; %s"
                        .formatted(
                                bean.type().getSimpleName(),
                                obstacle,
                                kept,
                                "change that, or declare it as an interface")));
    }

    private static Optional<String> implemented(Object bean, Pattern names) {
        return ClassUtils.getAllInterfacesAsSet(bean).stream()
                .filter(type -> names.matcher(type.getName()).matches())
                .map(Class::getSimpleName)
                .findFirst();
    }
}
