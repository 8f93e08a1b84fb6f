package dev.rcu.spring.proxy;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.Handle;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.util.ClassUtils;

/** Finds the methods that take nothing and call nothing, such as {@code return this.field}. */
public final class PlainGetters {

    private final Map<Class<?>, Set<String>> byOwner = new HashMap<>();

    /** It reads the class file each time. */
    public static boolean includes(Method method) {
        return new PlainGetters().contains(method);
    }

    boolean contains(Method method) {
        return method.getParameterCount() == 0
                && !method.getDeclaringClass().isInterface()
                && byOwner.computeIfAbsent(method.getDeclaringClass(), PlainGetters::scan)
                        .contains(ProxyRules.signature(method));
    }

    private static Set<String> scan(Class<?> owner) {
        Set<String> getters = new HashSet<>();
        try (InputStream classFile = owner.getResourceAsStream(ClassUtils.getClassFileName(owner))) {
            if (classFile != null) {
                new ClassReader(classFile).accept(new Finder(getters), ClassReader.SKIP_DEBUG);
            }
        } catch (IOException | IllegalArgumentException unreadable) {
            // Every method then takes the ordinary path.
            return Set.of();
        }
        return getters;
    }

    private static final class Finder extends ClassVisitor {

        private final Set<String> getters;

        Finder(Set<String> getters) {
            super(SpringAsmInfo.ASM_VERSION);
            this.getters = getters;
        }

        /** Without a call, a method cannot reach another protected bean or the Environment, let alone twice. */
        @Override
        public @Nullable MethodVisitor visitMethod(
                int access, String name, String descriptor, String signature, String[] exceptions) {
            if ((access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE)) != 0) {
                return null;
            }
            getters.add(name + descriptor);
            return new MethodVisitor(api) {
                @Override
                public void visitMethodInsn(int opcode, String owner, String callee, String type, boolean isInterface) {
                    getters.remove(name + descriptor);
                }

                @Override
                public void visitInvokeDynamicInsn(String callee, String type, Handle bootstrap, Object... arguments) {
                    getters.remove(name + descriptor);
                }
            };
        }
    }
}
