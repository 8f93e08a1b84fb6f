package dev.rcu.spring.proxy;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.asm.ClassWriter;
import org.springframework.asm.Label;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.Type;
import org.springframework.core.Ordered;
import org.springframework.util.ClassUtils;

/**
 * Writes a proxy class. Each method is, in effect:
 *
 * <pre>{@code
 * Call call = dispatcher.begin();
 * try {
 *     return ((Bean) call.bean(dispatcher.index)).method(arguments);
 * } finally {
 *     call.end();
 * }
 * }</pre>
 *
 * Before that it tries the {@link Dispatcher.Shortcut}. The class has no constructor. {@code equals} and {@code hashCode}
 * are the proxy's own identity, so that it stays a valid key, as for a transaction's connection, across reloads.
 */
final class ProxyWriter {

    static final String DISPATCHER_FIELD = "rcu$dispatcher";
    static final String SECTION_SHORTCUT_FIELD = "rcu$inASection";
    static final String GETTER_SHORTCUT_FIELD = "rcu$forGetters";

    private static final String DISPATCHER = Type.getInternalName(Dispatcher.class);
    private static final String CALL = Type.getInternalName(Call.class);
    private static final String SUSPENSIONS = Type.getInternalName(Suspensions.class);
    private static final String JSON_VALUE = "com.fasterxml.jackson.annotation.JsonValue";
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final Set<String> NOT_FORWARDED = Set.of("equals(" + OBJECT + ")Z", "hashCode()I", "finalize()V");
    private static final Method TO_STRING = ClassUtils.getMethod(Object.class, "toString");

    private final Class<?> type;
    private final List<Class<?>> extras;
    private final Optional<Lender> lender;
    private final String target;
    private final String self;
    private final boolean samePackage;
    private final PlainGetters plainGetters = new PlainGetters();
    private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES) {
        /** The default loads classes. No value here is used as more than an Object after two paths meet. */
        @Override
        protected String getCommonSuperClass(String first, String second) {
            return "java/lang/Object";
        }
    };

    ProxyWriter(Shape shape, String proxyName, boolean samePackage) {
        this.type = shape.type();
        this.extras = shape.extras();
        this.lender = Lender.of(type);
        this.target = Type.getInternalName(type);
        this.self = proxyName.replace('.', '/');
        this.samePackage = samePackage;
    }

    byte[] write() {
        String parent = type.isInterface() ? "java/lang/Object" : target;
        String[] interfaces = Stream.concat(Stream.of(type).filter(Class::isInterface), extras.stream())
                .map(Type::getInternalName)
                .toArray(String[]::new);
        writer.visit(Opcodes.V17, Opcodes.ACC_PUBLIC | Opcodes.ACC_SUPER, self, null, parent, interfaces);
        int hidden = Opcodes.ACC_PRIVATE | Opcodes.ACC_TRANSIENT | Opcodes.ACC_SYNTHETIC;
        writer.visitField(hidden, DISPATCHER_FIELD, "L" + DISPATCHER + ";", null, null);
        for (String shortcut : List.of(SECTION_SHORTCUT_FIELD, GETTER_SHORTCUT_FIELD)) {
            writer.visitField(hidden | Opcodes.ACC_VOLATILE, shortcut, Type.getDescriptor(type), null, null);
        }
        Map<String, Method> methods = new LinkedHashMap<>();
        ProxyRules.methods(type).forEach(method -> methods.put(ProxyRules.signature(method), method));
        methods.putIfAbsent(ProxyRules.signature(TO_STRING), TO_STRING);
        methods.keySet().removeAll(NOT_FORWARDED);
        methods.values().removeIf(method -> ProxyRules.isCombinator(method, type));
        if (extras.contains(Ordered.class) && !methods.containsKey("getOrder()I")) {
            writeOrder();
        }
        extras.stream()
                .filter(extra -> !Ordered.class.isAssignableFrom(extra))
                .flatMap(extra -> ProxyRules.methods(extra).stream())
                .forEach(method -> methods.putIfAbsent(ProxyRules.signature(method), method));
        for (Method method : methods.values()) {
            int modifiers = method.getModifiers();
            if (Modifier.isPublic(modifiers) || (samePackage && ProxyRules.isCallableFromOutside(method, type))) {
                forward(method);
            } else if (Modifier.isProtected(modifiers) && !Modifier.isFinal(modifiers)) {
                refuse(method);
            }
        }
        writeIdentity();
        if (!ProxyRules.hasMemberAnnotated(type, JSON_VALUE)) {
            writeJsonValue();
        }
        return writer.toByteArray();
    }

    private MethodVisitor override(Method method) {
        int access = method.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED);
        access |= method.isVarArgs() ? Opcodes.ACC_VARARGS : 0;
        access |= method.isBridge() ? Opcodes.ACC_BRIDGE | Opcodes.ACC_SYNTHETIC : 0;
        String[] exceptions =
                Stream.of(method.getExceptionTypes()).map(Type::getInternalName).toArray(String[]::new);
        return writer.visitMethod(access, method.getName(), Type.getMethodDescriptor(method), null, exceptions);
    }

    private void forward(Method method) {
        MethodVisitor code = override(method);
        int call = Type.getArgumentsAndReturnSizes(Type.getMethodDescriptor(method)) >> 2;
        int bean = call + 1;
        boolean lends = lender.filter(found -> found.lends(type, method)).isPresent();
        if (plainGetters.contains(method)) {
            tryShortcut(code, method, GETTER_SHORTCUT_FIELD, bean);
        }
        if (!lends && !Suspensions.suspends(method)) {
            tryShortcut(code, method, SECTION_SHORTCUT_FIELD, bean);
        }
        Label start = new Label();
        Label finish = new Label();
        Label failed = new Label();
        code.visitTryCatchBlock(start, finish, failed, null);
        loadDispatcher(code);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, DISPATCHER, "begin", "()L" + CALL + ";", false);
        code.visitVarInsn(Opcodes.ASTORE, call);
        code.visitLabel(start);
        beginSuspension(code, method, call - 1);
        code.visitVarInsn(Opcodes.ALOAD, call);
        loadDispatcher(code);
        code.visitFieldInsn(Opcodes.GETFIELD, DISPATCHER, "index", "I");
        code.visitMethodInsn(Opcodes.INVOKEINTERFACE, CALL, "bean", "(I)" + OBJECT, true);
        code.visitVarInsn(Opcodes.ASTORE, bean);
        invoke(code, method, bean);
        if (lends) {
            loadDispatcher(code);
            code.visitInsn(Opcodes.SWAP);
            code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, DISPATCHER, "lend", "(" + OBJECT + ")" + OBJECT, false);
            code.visitTypeInsn(Opcodes.CHECKCAST, Type.getInternalName(method.getReturnType()));
        }
        code.visitLabel(finish);
        endSuspension(code, method, Opcodes.DUP, call - 1);
        endCall(code, call);
        returnResult(code, method, bean);
        code.visitLabel(failed);
        endSuspension(code, method, Opcodes.ACONST_NULL, call - 1);
        endCall(code, call);
        code.visitInsn(Opcodes.ATHROW);
        code.visitMaxs(0, 0);
    }

    private void tryShortcut(MethodVisitor code, Method method, String field, int bean) {
        Label longWay = new Label();
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitFieldInsn(Opcodes.GETFIELD, self, field, Type.getDescriptor(type));
        code.visitVarInsn(Opcodes.ASTORE, bean);
        code.visitVarInsn(Opcodes.ALOAD, bean);
        code.visitJumpInsn(Opcodes.IFNULL, longWay);
        if (field.equals(SECTION_SHORTCUT_FIELD)) {
            loadDispatcher(code);
            code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, DISPATCHER, "isInASection", "()Z", false);
            code.visitJumpInsn(Opcodes.IFEQ, longWay);
        }
        invoke(code, method, bean);
        returnResult(code, method, bean);
        code.visitLabel(longWay);
    }

    private void beginSuspension(MethodVisitor code, Method method, int continuation) {
        if (Suspensions.suspends(method)) {
            loadSuspensions(code);
            code.visitVarInsn(Opcodes.ALOAD, continuation);
            code.visitMethodInsn(Opcodes.INVOKEINTERFACE, SUSPENSIONS, "begin", "(" + OBJECT + ")" + OBJECT, true);
            code.visitTypeInsn(
                    Opcodes.CHECKCAST,
                    Type.getInternalName(method.getParameterTypes()[method.getParameterCount() - 1]));
            code.visitVarInsn(Opcodes.ASTORE, continuation);
        }
    }

    private void endSuspension(MethodVisitor code, Method method, int pushResult, int continuation) {
        if (Suspensions.suspends(method)) {
            code.visitInsn(pushResult);
            loadSuspensions(code);
            code.visitInsn(Opcodes.SWAP);
            code.visitVarInsn(Opcodes.ALOAD, continuation);
            code.visitMethodInsn(Opcodes.INVOKEINTERFACE, SUSPENSIONS, "returned", "(" + OBJECT + OBJECT + ")V", true);
        }
    }

    private void loadSuspensions(MethodVisitor code) {
        loadDispatcher(code);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, DISPATCHER, "suspensions", "()L" + SUSPENSIONS + ";", false);
    }

    /** The instance may have its order from an annotation, and the next one may have none. */
    private void writeOrder() {
        MethodVisitor code = writer.visitMethod(Opcodes.ACC_PUBLIC, "getOrder", "()I", null, null);
        loadDispatcher(code);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, DISPATCHER, "order", "()I", false);
        code.visitInsn(Opcodes.IRETURN);
        code.visitMaxs(0, 0);
    }

    /** Has Jackson write the instance in place of the proxy, whose own fields are empty. Without Jackson it is inert. */
    private void writeJsonValue() {
        MethodVisitor code = writer.visitMethod(Opcodes.ACC_PUBLIC, "rcu$json", "()" + OBJECT, null, null);
        code.visitAnnotation("L" + JSON_VALUE.replace('.', '/') + ";", true).visitEnd();
        loadDispatcher(code);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, DISPATCHER, "instance", "()" + OBJECT, false);
        code.visitInsn(Opcodes.ARETURN);
        code.visitMaxs(0, 0);
    }

    private void loadDispatcher(MethodVisitor code) {
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitFieldInsn(Opcodes.GETFIELD, self, DISPATCHER_FIELD, "L" + DISPATCHER + ";");
    }

    private void invoke(MethodVisitor code, Method method, int bean) {
        Class<?> owner = method.getDeclaringClass().isAssignableFrom(type) ? type : method.getDeclaringClass();
        String receiver = Type.getInternalName(owner);
        code.visitVarInsn(Opcodes.ALOAD, bean);
        code.visitTypeInsn(Opcodes.CHECKCAST, receiver);
        int local = 1;
        for (Type argument : Type.getArgumentTypes(method)) {
            code.visitVarInsn(argument.getOpcode(Opcodes.ILOAD), local);
            local += argument.getSize();
        }
        int opcode = owner.isInterface() ? Opcodes.INVOKEINTERFACE : Opcodes.INVOKEVIRTUAL;
        code.visitMethodInsn(opcode, receiver, method.getName(), Type.getMethodDescriptor(method), owner.isInterface());
    }

    private static void endCall(MethodVisitor code, int call) {
        code.visitVarInsn(Opcodes.ALOAD, call);
        code.visitMethodInsn(Opcodes.INVOKEINTERFACE, CALL, "end", "()V", true);
    }

    /** A method that returns {@code this} returns the proxy, unless it is generic, as {@code unwrap} is. */
    private void returnResult(MethodVisitor code, Method method, int bean) {
        Class<?> result = method.getReturnType();
        if (result != Object.class && result.isAssignableFrom(type) && method.getTypeParameters().length == 0) {
            Label other = new Label();
            code.visitInsn(Opcodes.DUP);
            code.visitVarInsn(Opcodes.ALOAD, bean);
            code.visitJumpInsn(Opcodes.IF_ACMPNE, other);
            code.visitVarInsn(Opcodes.ALOAD, 0);
            code.visitInsn(Opcodes.ARETURN);
            code.visitLabel(other);
        }
        code.visitInsn(Type.getType(result).getOpcode(Opcodes.IRETURN));
    }

    /** The JVM lets no subclass call another package's protected method on the target. Failing beats empty fields. */
    private void refuse(Method method) {
        String exception = Type.getInternalName(UnsupportedOperationException.class);
        MethodVisitor code = override(method);
        code.visitTypeInsn(Opcodes.NEW, exception);
        code.visitInsn(Opcodes.DUP);
        code.visitLdcInsn(method.getName() + "() cannot be called through a proxy; inject RcuHolder<"
                + type.getSimpleName() + ">");
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, exception, "<init>", "(Ljava/lang/String;)V", false);
        code.visitInsn(Opcodes.ATHROW);
        code.visitMaxs(0, 0);
    }

    private void writeIdentity() {
        MethodVisitor hashCode = writer.visitMethod(Opcodes.ACC_PUBLIC, "hashCode", "()I", null, null);
        hashCode.visitVarInsn(Opcodes.ALOAD, 0);
        hashCode.visitMethodInsn(
                Opcodes.INVOKESTATIC, "java/lang/System", "identityHashCode", "(" + OBJECT + ")I", false);
        hashCode.visitInsn(Opcodes.IRETURN);
        hashCode.visitMaxs(0, 0);

        MethodVisitor equals = writer.visitMethod(Opcodes.ACC_PUBLIC, "equals", "(" + OBJECT + ")Z", null, null);
        Label different = new Label();
        equals.visitVarInsn(Opcodes.ALOAD, 0);
        equals.visitVarInsn(Opcodes.ALOAD, 1);
        equals.visitJumpInsn(Opcodes.IF_ACMPNE, different);
        equals.visitInsn(Opcodes.ICONST_1);
        equals.visitInsn(Opcodes.IRETURN);
        equals.visitLabel(different);
        equals.visitInsn(Opcodes.ICONST_0);
        equals.visitInsn(Opcodes.IRETURN);
        equals.visitMaxs(0, 0);
    }
}
