package dev.rcu.spring.graph;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.Handle;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * What each of a class's methods does with its fields, by itself or through the class's other methods and lambdas. One
 * configuration class often declares many beans, and a field that one of them uses is no business of the rest.
 */
final class FieldUse {

    private static final ClassValue<FieldUse> BY_CLASS = new ClassValue<>() {
        @Override
        protected FieldUse computeValue(Class<?> type) {
            return new FieldUse(type);
        }
    };

    private static final Pattern STORES =
            Pattern.compile("(add|put|offer|register)(All|First|Last|IfAbsent)?|set|push|merge");

    private final List<Field> fields = new ArrayList<>();
    private final Set<String> owners = new HashSet<>();

    /** By name and descriptor. A method and those that it overrides share one. */
    private final Map<String, Body> bodies = new HashMap<>();

    private boolean unreadable;

    private FieldUse(Class<?> type) {
        ReflectionUtils.doWithFields(type, fields::add, field -> !Modifier.isStatic(field.getModifiers()));
        List<Class<?>> classes = Stream.<Class<?>>iterate(
                        type, each -> each != null && each != Object.class, Class::getSuperclass)
                .toList();
        classes.forEach(each -> owners.add(Type.getInternalName(each)));
        if (!fields.isEmpty()) {
            classes.forEach(this::scan);
        }
    }

    static FieldUse of(Class<?> type) {
        return BY_CLASS.get(ClassUtils.getUserClass(type));
    }

    List<Field> fields() {
        return fields;
    }

    List<Field> readBy(Method method) {
        List<Body> reached = reachedFrom(method.getName() + Type.getMethodDescriptor(method));
        return unreadable || reached.stream().anyMatch(body -> body.handsItselfOut)
                ? fields
                : fields.stream()
                        .filter(field -> reached.stream().anyMatch(body -> body.reads.contains(field.getName())))
                        .toList();
    }

    /** Whether the method with this name and descriptor assigns a field, or stores something in what a field holds. */
    boolean isWrittenBy(String signature) {
        return reachedFrom(signature).stream()
                .anyMatch(body -> body.assigns || (body.stores && !body.reads.isEmpty() && !body.makesACollection));
    }

    private List<Body> reachedFrom(String first) {
        List<Body> reached = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        Deque<String> next = new ArrayDeque<>(List.of(first));
        while (!next.isEmpty()) {
            String signature = next.pop();
            Body body = bodies.get(signature);
            if (body != null && seen.add(signature)) {
                reached.add(body);
                next.addAll(body.calls);
            }
        }
        return reached;
    }

    private void scan(Class<?> type) {
        try (InputStream classFile = type.getResourceAsStream(ClassUtils.getClassFileName(type))) {
            unreadable |= classFile == null;
            if (classFile != null) {
                new ClassReader(classFile).accept(new Methods(), ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
            }
        } catch (IOException | IllegalArgumentException e) {
            unreadable = true;
        }
    }

    private final class Methods extends ClassVisitor {

        Methods() {
            super(SpringAsmInfo.ASM_VERSION);
        }

        @Override
        public MethodVisitor visitMethod(
                int access, String name, String descriptor, String signature, String[] exceptions) {
            return bodies.computeIfAbsent(name + descriptor, first -> new Body());
        }
    }

    private final class Body extends MethodVisitor {

        final Set<String> reads = new HashSet<>();
        final Set<String> calls = new HashSet<>();

        /** As to an inner class, which may read any field. */
        boolean handsItselfOut;

        boolean assigns;
        boolean stores;
        boolean makesACollection;

        Body() {
            super(SpringAsmInfo.ASM_VERSION);
        }

        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
            if (opcode == Opcodes.GETFIELD && owners.contains(owner)) {
                reads.add(name);
            }
            assigns |= opcode == Opcodes.PUTFIELD && owners.contains(owner);
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
            noteCall(owner, name, descriptor);
        }

        @Override
        public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
            for (Object argument : arguments) {
                if (argument instanceof Handle target) {
                    noteCall(target.getOwner(), target.getName(), target.getDesc());
                }
            }
        }

        private void noteCall(String owner, String name, String descriptor) {
            if (owner.startsWith("java/util/")) {
                stores |= STORES.matcher(name).matches();
                makesACollection |= name.equals("<init>");
            }
            if (owners.contains(owner)) {
                calls.add(name + descriptor);
            } else {
                handsItselfOut |= Stream.of(Type.getArgumentTypes(descriptor))
                        .anyMatch(type -> type.getSort() == Type.OBJECT && owners.contains(type.getInternalName()));
            }
        }
    }
}
