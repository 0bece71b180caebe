package io.github.xqrest.support;

import io.github.xqrest.functions.XQueryFunction;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;
import org.w3c.dom.Element;

/** A bean whose methods XQuery calls. */
public class Shop {
    private final ObjectProvider<JdbcTemplate> jdbc;

    public enum Size {
        SMALL,
        LARGE
    }

    public record Line(String sku, int count, Size size, Optional<LocalDate> due, List<Line> extras) {}

    @SuppressWarnings("serial")
    public static class SoldOutException extends RuntimeException {
        SoldOutException(String sku) {
            super(sku + " is sold out");
        }
    }

    public Shop(ObjectProvider<JdbcTemplate> jdbc) {
        this.jdbc = jdbc;
    }

    @XQueryFunction(pure = true)
    public BigDecimal priceOf(String sku, int count) {
        return new BigDecimal("1.25").multiply(BigDecimal.valueOf(count));
    }

    @XQueryFunction
    public Line doubled(Line line) {
        return new Line(
                line.sku(), 2 * line.count(), line.size(), line.due().map(day -> day.plusDays(1)), line.extras());
    }

    @XQueryFunction
    public List<String> sortedKeys(Map<String, Long> counts, Optional<String> extra) {
        return Stream.concat(counts.keySet().stream(), extra.stream()).sorted().toList();
    }

    @XQueryFunction(name = "later", namespace = "urn:clock")
    public Instant anHourAfter(Instant moment) {
        return moment.plusSeconds(3600);
    }

    @XQueryFunction
    public Element firstChild(Element parent) {
        return (Element) parent.getFirstChild();
    }

    @XQueryFunction
    public void reserve(String sku) {
        throw new SoldOutException(sku);
    }

    @XQueryFunction
    @Transactional
    public void record(String sku, boolean thenFail) {
        jdbc.getObject().update("insert into ledger values (?)", sku);
        if (thenFail) {
            throw new SoldOutException(sku);
        }
    }

    /** Not transactional, so on PostgreSQL its failure aborts the transaction without Spring knowing. */
    @XQueryFunction
    public void breakSql() {
        jdbc.getObject().execute("select * from no_such_table");
    }
}
