package dev.rcu.spring.callback;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.proxy.Shape;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.aop.support.AopUtils;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.jmx.export.annotation.ManagedResource;
import org.springframework.util.ClassUtils;

/** Names the rebuilt beans that Spring used once while it started, and whose first instance therefore still counts. */
public final class UsedOnce implements Callback {

    /** Spring's projects name their start-up callbacks alike, and most of them are not on our class path. */
    private static final Pattern CONTRIBUTORS =
            Pattern.compile("org\\.springframework\\..*(Configurer|Customizer|Registrar)");

    /** The parts that Spring finds by a look-up, and then keeps. */
    private static final Pattern COLLECTED = Pattern.compile(
            "org\\.springframework\\.(web|core\\.convert|format|http\\.converter|boot\\.(actuate|health))\\..*");

    private final Generations generations;

    public UsedOnce(Generations generations) {
        this.generations = generations;
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            if (succession.next().life != succession.previous().life) {
                causeOf(succession, candidate).ifPresent(cause -> candidate.warn(succession, cause));
            }
        }
    }

    private Optional<String> causeOf(Succession succession, Candidate candidate) {
        Object next = succession.next().bean;
        if (next instanceof ApplicationRunner || next instanceof CommandLineRunner) {
            return Optional.of("it is a runner, and the new instance has not been run; if run() prepares the bean,"
                    + " do that in an @EventListener for ApplicationReadyEvent");
        }
        if (Shape.orderOf(next) != Shape.orderOf(succession.previous().bean)) {
            return Optional.of("its order has changed, but it keeps its place in what was sorted at start-up");
        }
        return implemented(next, CONTRIBUTORS)
                .filter(type -> !isAppliedAgain(succession, candidate))
                .map(type -> "Spring applied this " + type + " once, at start-up, and what it set up stays;"
                        + " have that call a protected bean for its values")
                .or(() -> keptWithoutProxy(generations.beans().get(succession.next().index), next));
    }

    private static boolean isAppliedAgain(Succession contributor, Candidate candidate) {
        return candidate.successions().stream()
                .anyMatch(other ->
                        !other.equals(contributor) && other.next().reads.beans().contains(contributor.name()));
    }

    private static Optional<String> keptWithoutProxy(ProtectedBean bean, Object next) {
        Optional<String> role =
                AnnotatedElementUtils.hasAnnotation(AopUtils.getTargetClass(next), ManagedResource.class)
                        ? Optional.of("MBean")
                        : implemented(next, COLLECTED);
        return bean.obstacle()
                .flatMap(obstacle -> role.map(kept -> "%s %s, so it has no proxy, and Spring keeps the first %s; %s"
                        .formatted(bean.type().getSimpleName(), obstacle, kept, "declare it as an interface")));
    }

    private static Optional<String> implemented(Object bean, Pattern names) {
        return ClassUtils.getAllInterfacesAsSet(bean).stream()
                .filter(type -> names.matcher(type.getName()).matches())
                .map(Class::getSimpleName)
                .findFirst();
    }
}
