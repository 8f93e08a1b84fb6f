package dev.rcu.spring.proxy;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Defines one proxy class per shape, and creates its instances without running any constructor. */
public final class Proxies {

    /** "$$" is how Spring knows to look at the superclass. */
    private static final String MARK = "$$Rcu";

    private static final SpringObjenesis OBJENESIS = new SpringObjenesis();

    /** A type may have a class for each of several shapes. */
    private static final AtomicInteger SERIAL = new AtomicInteger();

    private static final ClassValue<Map<Shape, Class<?>>> CLASSES = new ClassValue<>() {
        @Override
        protected Map<Shape, Class<?>> computeValue(Class<?> type) {
            return new ConcurrentHashMap<>();
        }
    };

    private Proxies() {}

    /** Creates a proxy for a type that has no {@linkplain ProxyRules#obstacle obstacle}. */
    public static Object create(Class<?> type, Dispatcher dispatcher) {
        return create(Shape.of(type, null), dispatcher);
    }

    public static Object create(Shape shape, Dispatcher dispatcher) {
        Class<?> proxyClass = CLASSES.get(shape.type()).computeIfAbsent(shape, Proxies::define);
        Object proxy = OBJENESIS.newInstance(proxyClass, false);
        ReflectionUtils.setField(field(proxyClass, ProxyWriter.DISPATCHER_FIELD), proxy, dispatcher);
        Field inASection = field(proxyClass, ProxyWriter.SECTION_SHORTCUT_FIELD);
        Field forGetters = field(proxyClass, ProxyWriter.GETTER_SHORTCUT_FIELD);
        dispatcher.attach(shortcut -> {
            setIfItFits(inASection, proxy, shortcut.inASection());
            setIfItFits(forGetters, proxy, shortcut.forGetters());
        });
        return proxy;
    }

    private static void setIfItFits(Field field, Object proxy, @Nullable Object instance) {
        ReflectionUtils.setField(field, proxy, field.getType().isInstance(instance) ? instance : null);
    }

    private static Field field(Class<?> proxyClass, String name) {
        Field field = requireNonNull(ReflectionUtils.findField(proxyClass, name));
        ReflectionUtils.makeAccessible(field);
        return field;
    }

    public static boolean isProxy(Object bean) {
        return isProxyClass(bean.getClass());
    }

    public static boolean isProxyClass(Class<?> type) {
        return type.getName().contains(MARK);
    }

    private static Class<?> define(Shape shape) {
        Class<?> type = shape.type();
        String name = type.getName() + MARK + SERIAL.incrementAndGet();
        ClassLoader loader = type.getClassLoader();
        if (loader != null
                && type.getModule().isOpen(type.getPackageName(), Proxies.class.getModule())
                && ClassUtils.isVisible(Dispatcher.class, loader)) {
            try {
                // In the type's own package, where package-private classes and methods can be reached.
                return MethodHandles.privateLookupIn(type, MethodHandles.lookup())
                        .defineClass(new ProxyWriter(shape, name, true).write());
            } catch (IllegalAccessException e) {
                throw new IllegalStateException("Cannot define a proxy beside " + type.getName(), e);
            }
        }
        String outsideName = Proxies.class.getPackageName() + "." + name;
        return new OutsideLoader().define(outsideName, new ProxyWriter(shape, outsideName, false).write());
    }

    /** For types from the JDK or a parent loader. */
    private static final class OutsideLoader extends ClassLoader {

        OutsideLoader() {
            super(Proxies.class.getClassLoader());
        }

        Class<?> define(String name, byte[] classFile) {
            return defineClass(name, classFile, 0, classFile.length);
        }
    }
}
