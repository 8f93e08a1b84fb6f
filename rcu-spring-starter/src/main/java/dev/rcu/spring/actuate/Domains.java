package dev.rcu.spring.actuate;

import static java.util.Objects.requireNonNull;

import dev.rcu.RcuDomain;
import dev.rcu.Stall;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.util.function.SingletonSupplier;

/** The domains to show: the one behind the protected beans, then each that the application declares as a bean. */
public final class Domains {

    private final Supplier<List<RcuDomain>> domains;

    public Domains(RcuDomain own, ObjectProvider<RcuDomain> declared) {
        this.domains = SingletonSupplier.of(
                () -> Stream.concat(Stream.of(own), declared.orderedStream()).toList());
    }

    List<RcuDomain> all() {
        return requireNonNull(domains.get());
    }

    List<Stall> stalls() {
        return all().stream().flatMap(domain -> domain.stalls().stream()).toList();
    }
}
