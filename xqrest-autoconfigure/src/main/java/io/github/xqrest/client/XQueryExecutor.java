package io.github.xqrest.client;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.limits.StoppedException;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.transaction.Transactions;
import io.github.xqrest.work.CallObserver;
import io.github.xqrest.work.UnitOfWork;
import io.micrometer.observation.ObservationRegistry;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.trans.UncheckedXPathException;

/** Runs XQuery without a request, for the client and for install scripts. A call joins the thread's unit of work, or else gets its own. */
public final class XQueryExecutor {

    private final LiveApplication live;
    private final Transactions transactions;
    private final CallObserver observer;

    /** The code to run, with the tags of its observation. */
    public record Target(String module, String function, Supplier<GroundedValue> code) {}

    public XQueryExecutor(LiveApplication live, Transactions transactions, ObservationRegistry observations) {
        this.live = live;
        this.transactions = transactions;
        this.observer = new CallObserver(observations, failure -> false);
    }

    /** Returns the codebase that is running on this thread, or else the latest codebase. */
    Codebase codebase() {
        return Objects.requireNonNullElseGet(
                Codebase.currentIfAny(), () -> live.forRequest().codebase());
    }

    public void run(String point, Codebase codebase, Target target) {
        run(point, codebase, target, (result, xml) -> result);
    }

    /** @param reading converts the result before the commit, while stored documents can still be read */
    <T> T run(String point, Codebase codebase, Target target, BiFunction<GroundedValue, Xml, T> reading) {
        UnitOfWork running = transactions.workToJoin();
        UnitOfWork work =
                running == null || running.engine() != codebase.engine() ? new UnitOfWork(codebase.engine()) : running;
        try {
            Function<Supplier<GroundedValue>, T> observed = code -> observer.observe(
                    point, target.module, target.function, () -> read(code.get(), codebase.engine(), reading));
            if (work != running) {
                return transactions.inCallersTransaction(
                        work, () -> work.runWithRetries(this, () -> observed.apply(target.code)));
            }
            // A retry would not repeat the Java code around this call.
            work.markNotRetryable();
            Object client = work == UnitOfWork.currentIfAny() ? work.client() : null;
            Deadline.Binding bound = work.bind(requireNonNullElse(client, this));
            try (bound) {
                return transactions.atomically(work, () -> observed.apply(() -> work.withOwnUpdates(target.code)));
            }
        } catch (StoppedException stopped) {
            throw QueryException.of(stopped, work.diagnostics().stoppedAt());
        }
    }

    /** Converts the result under the deadline, because documents are loaded lazily. */
    private static <T> T read(GroundedValue result, Engine engine, BiFunction<GroundedValue, Xml, T> reading) {
        return UnitOfWork.current().deadline().timed(() -> {
            try {
                return reading.apply(result, engine.xml());
            } catch (UncheckedXPathException unreadable) {
                throw QueryException.from(unreadable.getXPathException());
            }
        });
    }
}
