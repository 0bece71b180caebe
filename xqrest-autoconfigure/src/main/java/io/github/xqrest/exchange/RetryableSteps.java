package io.github.xqrest.exchange;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.work.Restart;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The steps that one dispatch has run since its transaction began: interceptors, the target and a view. {@link Exchange#step} runs each
 * of them here. When a step meets a conflict, the exchange is restored and all steps are run again.
 *
 * <p>Spring's chain cannot be rewound, so each repeated step must leave the same {@link ReplyState} as before. Otherwise the request
 * fails with the conflict, unless the step is a guard that now refuses it.
 */
final class RetryableSteps {
    private final Exchange exchange;
    private final List<Done> done = new ArrayList<>(2);
    private final Deque<Runnable> undoLog = new ArrayDeque<>(0);
    private Exchange.@Nullable Snapshot start;
    private @Nullable RetryableSteps forwarder;
    private @Nullable Reply sent;

    /** The part of the reply that decides which steps Spring's chain runs next. */
    private record ReplyState(boolean ended, boolean delegated) {}

    private record Done(Runnable step, ReplyState replyState) {}

    RetryableSteps(Exchange exchange) {
        this.exchange = exchange;
    }

    void run(Runnable step) {
        UnitOfWork work = exchange.work();
        RetryableSteps forwarding = start == null ? exchange.forwards().takeForwarder() : null;
        if (start == null && work.hasBegun()) {
            forwarder = forwarding;
            if (forwarder == null) {
                work.retries().markNotRetryable();
            }
            start = exchange.save();
        } else if (start == null || (!work.hasBegun() && exchange.isRestorable(start))) {
            start = exchange.save();
            forwarder = null;
            done.clear();
            undoLog.clear();
            work.retries().markRetryPoint();
        }
        for (Restart restart = attempt(step); restart != null; ) {
            Restart cause = restart;
            undo();
            work.prepareNextAttempt();
            restart = attempt(() -> {
                if (repeat(cause)) {
                    step.run();
                }
            });
        }
        done.add(new Done(step, replyState()));
    }

    private void undo() {
        undoLog.forEach(Runnable::run);
        undoLog.clear();
        exchange.restore(requireNonNull(start));
        if (forwarder != null) {
            forwarder.undo();
        }
    }

    /** Called before a forward. If this dispatch has only read, a conflict in the forward's target can run it again. */
    void forwarding() {
        sent = exchange.reply().copy();
        exchange.forwards().forwarder(start != null && exchange.work().onlyReads() ? this : null);
    }

    /** Returns the conflict that the step has met, or null. */
    private @Nullable Restart attempt(Runnable step) {
        Deadline.Binding attempt = exchange.work().beginAttempt(exchange);
        try (attempt) {
            step.run();
            return null;
        } catch (Restart restart) {
            return restart;
        }
    }

    /** Runs the finished steps again, and returns whether the step that met the conflict is to run too. */
    private boolean repeat(Restart cause) {
        if (forwarder != null) {
            forwarder.repeatForward(cause);
        }
        for (Done earlier : done) {
            earlier.step.run();
            if (replyState().ended && !earlier.replyState.ended) {
                // A guard refuses this time.
                exchange.work().retries().markNotRetryable();
                return false;
            }
            if (!replyState().equals(earlier.replyState)) {
                throw cause.conflict();
            }
        }
        return true;
    }

    /** Runs the steps of a dispatch that has forwarded. The forward cannot be undone, so they must lead to the same forward. */
    private void repeatForward(Restart cause) {
        exchange.showRequestAsBeforeForward();
        Deadline.Binding bound = exchange.work().bind(exchange);
        try (bound) {
            if (!repeat(cause) || !exchange.reply().forwardsLike(requireNonNull(sent))) {
                throw cause.conflict();
            }
        }
        exchange.work().setReadOnly(false);
    }

    private ReplyState replyState() {
        return new ReplyState(exchange.reply().isEnded(), exchange.reply().isDelegated());
    }

    void undoOnRestart(Runnable undo) {
        undoLog.push(undo);
    }
}
