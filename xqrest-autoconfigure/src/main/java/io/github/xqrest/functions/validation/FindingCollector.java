package io.github.xqrest.functions.validation;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.limits.Watchdog;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import org.xml.sax.ErrorHandler;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;

/** Collects what a validator reports. */
final class FindingCollector implements ErrorHandler {
    /** Limits the findings, so that a large document full of errors cannot fill the heap. */
    private static final int MAX_FINDINGS = 10_000;

    private final List<Finding> found = new ArrayList<>();

    interface Validation {
        void run(ErrorHandler handler) throws SAXException, IOException;
    }

    static List<Finding> of(Validation validation) {
        FindingCollector findings = new FindingCollector();
        try {
            validation.run(findings);
        } catch (SAXParseException reported) {
            return findings.found;
        } catch (SAXException | IOException failure) {
            throw QueryException.of("validate:init", "The validation cannot start: " + failure.getMessage());
        }
        return findings.found;
    }

    /** Returns a reader that checks the deadline at each read, so that a long validation can be stopped. */
    static Reader stoppable(String text) {
        return new StringReader(text) {
            @Override
            public int read(char[] buffer, int offset, int length) throws IOException {
                Watchdog.unwindIfStopped();
                return super.read(buffer, offset, length);
            }
        };
    }

    @Override
    public void warning(SAXParseException fault) throws SAXException {
        add(Finding.Level.WARNING, fault);
    }

    @Override
    public void error(SAXParseException fault) throws SAXException {
        add(Finding.Level.ERROR, fault);
    }

    @Override
    public void fatalError(SAXParseException fault) throws SAXException {
        add(Finding.Level.FATAL, fault);
        throw fault;
    }

    private void add(Finding.Level level, SAXParseException fault) throws SAXException {
        found.add(
                new Finding(level, fault.getLineNumber(), fault.getColumnNumber(), String.valueOf(fault.getMessage())));
        if (found.size() == MAX_FINDINGS) {
            String message = "The validation was stopped after " + MAX_FINDINGS + " messages.";
            found.add(new Finding(Finding.Level.FATAL, fault.getLineNumber(), fault.getColumnNumber(), message));
            throw fault;
        }
    }
}
