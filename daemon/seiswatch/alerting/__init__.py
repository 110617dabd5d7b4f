"""From the detectors' signals to the alerts in the ledger."""
