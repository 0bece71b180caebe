package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.jobs.queue.Schedule;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads the options {@code start}, {@code interval} and {@code end} of {@code job:eval}. */
record JobTimes(FunctionOptions options, String prefix, ZonedDateTime now) {

    Schedule schedule() {
        String every = options.text("interval");
        Duration interval = every == null || every.isEmpty() ? null : parsed("interval", Duration::parse);
        if (interval != null && interval.toSeconds() < 1) {
            throw outOfRange("interval");
        }
        Instant start = requireNonNullElse(time("start"), now.toInstant());
        if (start.isBefore(now.toInstant())) {
            if (interval == null) {
                throw outOfRange("start");
            }
            start = start.plus(interval.multipliedBy(
                    Duration.between(start, now.toInstant()).dividedBy(interval) + 1));
        }
        Instant end = time("end");
        if (end != null && !end.isAfter(start)) {
            throw outOfRange("end");
        }
        return new Schedule(start, interval, null, end, interval == null ? 1 : Long.MAX_VALUE);
    }

    private @Nullable Instant time(String name) {
        String text = options.text(name);
        return text == null || text.isEmpty()
                ? null
                : parsed(name, this::timeOf).toInstant();
    }

    /** Takes a duration from now, the next such minute of an hour, the next such time of a day, or a date with its time. */
    private ZonedDateTime timeOf(String text) {
        if (text.matches("-?P.*")) {
            return now.plus(Duration.parse(text));
        }
        if (text.matches("\\d{1,2}")) {
            ZonedDateTime minute = now.truncatedTo(ChronoUnit.HOURS).plusMinutes(Integer.parseInt(text));
            return minute.isBefore(now) ? minute.plusHours(1) : minute;
        }
        if (text.contains("T")) {
            return ZonedDateTime.parse(text, DateTimeFormatter.ISO_DATE_TIME.withZone(now.getZone()));
        }
        TemporalAccessor time = DateTimeFormatter.ISO_TIME.parseBest(text, OffsetTime::from, LocalTime::from);
        ZonedDateTime today = (time instanceof OffsetTime zoned ? now.withZoneSameInstant(zoned.getOffset()) : now)
                .with(LocalTime.from(time));
        return today.isBefore(now) ? today.plusDays(1) : today;
    }

    private <T> T parsed(String name, Function<String, T> parser) {
        try {
            return parser.apply(requireNonNull(options.text(name)).strip());
        } catch (DateTimeParseException invalid) {
            throw QueryException.of(
                    "err:FORG0001", "The option " + name + " of a job cannot be '" + options.text(name) + "'.");
        }
    }

    private QueryException outOfRange(String name) {
        return QueryException.of(
                prefix + ":range", "The " + name + " of a job is out of range: " + options.text(name) + ".");
    }
}
