package dev.rcu;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * The torture test, after the kernel's rcutorture. Runs each flavour on an ordinary domain and on a cramped one, and
 * exits with 0 for SUCCESS, 1 for FAILURE and 2 for bad arguments.
 *
 * <p>Arguments, all optional: {@code seconds=10 flavour=qsbr readers=8 fenceFree=true}.
 */
final class Torture {

    private Torture() {}

    public static void main(String[] arguments) throws InterruptedException {
        Settings settings;
        try {
            settings = Settings.parse(arguments);
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage() + "\nUsage: [seconds=N] [readers=N] [fenceFree=true] [flavour="
                    + Arrays.toString(Flavour.values()).toLowerCase(Locale.ROOT) + "]");
            System.exit(2);
            return;
        }
        boolean success = true;
        for (Flavour flavour : settings.flavours) {
            for (boolean cramped : List.of(false, true)) {
                success &=
                        new TortureRound(flavour, cramped, settings.fenceFree, settings.readers).run(settings.duration);
            }
        }
        System.out.println("Torture: " + (success ? "SUCCESS" : "FAILURE"));
        System.exit(success ? 0 : 1);
    }

    private record Settings(List<Flavour> flavours, Duration duration, int readers, boolean fenceFree) {

        static Settings parse(String[] arguments) {
            List<Flavour> flavours = Flavour.sound();
            int seconds = 10;
            boolean fenceFree = false;
            int readers = 2 * Runtime.getRuntime().availableProcessors();
            for (String argument : arguments) {
                String value = argument.substring(argument.indexOf('=') + 1);
                switch (argument.substring(0, argument.indexOf('=') + 1)) {
                    case "flavour=" -> flavours = List.of(Flavour.valueOf(value.toUpperCase(Locale.ROOT)));
                    case "seconds=" -> seconds = Integer.parseInt(value);
                    case "readers=" -> readers = Integer.parseInt(value);
                    case "fenceFree=" -> fenceFree = Boolean.parseBoolean(value);
                    default -> throw new IllegalArgumentException("Unknown argument: " + argument);
                }
            }
            if (seconds < 1 || readers < 1) {
                throw new IllegalArgumentException("seconds and readers must be at least 1");
            }
            return new Settings(flavours, Duration.ofSeconds(seconds), readers, fenceFree);
        }
    }
}
