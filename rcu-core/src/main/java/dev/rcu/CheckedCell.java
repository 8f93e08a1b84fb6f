package dev.rcu;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A subclass, so that a program which never checks pays for no test in {@code get()}. */
final class CheckedCell<T extends @Nullable Object> extends RcuCell<T> {

    private final Checker checker;
    private final BooleanSupplier declaredLockHeld;

    /** Callers do not name this type, so it stays unloaded without checking mode, and a cell's {@code get} needs no dispatch. */
    static <T extends @Nullable Object> RcuCell<T> of(T value, Checker checker, BooleanSupplier updateLockHeld) {
        return new CheckedCell<>(value, checker, updateLockHeld);
    }

    private CheckedCell(T value, Checker checker, BooleanSupplier declaredLockHeld) {
        super(value);
        this.checker = checker;
        this.declaredLockHeld = declaredLockHeld;
    }

    @Override
    public T get() {
        if (!checker.mayRead() && !isLocked()) {
            checker.report("A cell was read outside any section, and without its update lock", null);
        }
        return getUnchecked();
    }

    @Override
    public T getLocked() {
        if (!isLocked()) {
            checker.report("getLocked() was called without the cell's update lock", null);
        }
        return getUnchecked();
    }

    private boolean isLocked() {
        return isBeingUpdatedByCurrentThread() || declaredLockHeld.getAsBoolean();
    }
}
