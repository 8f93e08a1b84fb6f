package dev.rcu.spring.graph;

import dev.rcu.spring.source.Slips;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/** Finds the beans that somebody probably meant by a name that no bean has. */
final class NearestBeans {

    private static final int MAX_SUGGESTIONS = 3;

    /** What holds the connections or threads is what people mean, rather than its builder or health indicator. */
    private static final Pattern CLIENTS =
            Pattern.compile("(Factory|Source|Executor|Scheduler|Sender|Manager|Decoder)$");

    private NearestBeans() {}

    /** The remedy for a wrong name. */
    static String advice(String typed, ConfigurableListableBeanFactory beanFactory) {
        List<String> meant = Companions.meantBy(typed, beanFactory);
        // A key's prefix, such as spring.datasource.
        String word = typed.replaceFirst("^spring\\.(data\\.)?", "");
        List<String> nearest = Stream.of(beanFactory.getBeanDefinitionNames())
                // The others are configuration classes, properties and the container's own.
                .filter(name -> !name.contains(".") && !name.startsWith("rcu"))
                .filter(name -> ProtectedDefinitions.isOfAProtectableKind(name, beanFactory))
                .map(name -> Map.entry(name, meant.contains(name) ? -1 : remoteness(word, name, beanFactory)))
                .filter(candidate -> candidate.getValue() < Integer.MAX_VALUE)
                .sorted(Map.Entry.<String, Integer>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .limit(MAX_SUGGESTIONS)
                .map(Map.Entry::getKey)
                .toList();
        return nearest.isEmpty()
                ? "Correct the name"
                : "Correct the name; the nearest are " + String.join(", ", nearest);
    }

    /** A slip comes first, then the name of a bean's type, and then a name that has the same words. */
    private static int remoteness(String typed, String name, ConfigurableListableBeanFactory beanFactory) {
        int slips = Slips.between(Slips.plain(typed), Slips.plain(name));
        if (slips <= Math.min(3, typed.length() / 4)) {
            return slips;
        }
        List<String> types = typeNames(name, beanFactory);
        if (types.stream().map(Slips::plain).anyMatch(Slips.plain(typed)::equals)) {
            // A scheduler is a TaskExecutor too, but is not called one.
            return (Slips.plain(name).contains(Slips.plain(typed)) ? 100 : 500) + slips;
        }
        Set<String> words = wordsOf(name);
        types.stream().limit(1).map(NearestBeans::wordsOf).forEach(words::addAll);
        Set<String> wanted = wordsOf(typed);
        long missing = wanted.stream().filter(word -> !words.contains(word)).count();
        boolean client = CLIENTS.matcher(name).find();
        return missing * 2 > wanted.size()
                ? Integer.MAX_VALUE
                : (int) (1 + missing) * 1_000 + (client ? 0 : 500) + slips;
    }

    /** Its own first. */
    private static List<String> typeNames(String name, ConfigurableListableBeanFactory beanFactory) {
        try {
            Class<?> type = beanFactory.getType(name, false);
            return type == null
                    ? List.of()
                    : Stream.concat(
                                    Stream.of(type),
                                    ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                                            .flatMap(NearestBeans::withParents))
                            .map(Class::getSimpleName)
                            .toList();
        } catch (BeansException notForUsToReport) {
            return List.of();
        }
    }

    private static Stream<Class<?>> withParents(Class<?> type) {
        return Stream.concat(Stream.of(type), Stream.of(type.getInterfaces()).flatMap(NearestBeans::withParents));
    }

    private static Set<String> wordsOf(String name) {
        return Stream.of(name.split("[-_. ]|(?<=\\p{Ll})(?=\\p{Lu})"))
                .map(Slips::plain)
                .collect(Collectors.toCollection(HashSet::new));
    }
}
