#include "siebert/codec/calendar.h"

unsigned bp_sx_days_in_month(unsigned month, unsigned year) {
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month - 1] + (month == 2 && year % 4 == 0 ? 1U : 0U);
}

/* Siebert, SX602 Profibus operating instructions 3.0, 6 "Setting time/date": the hours run to
 * 23. */
bool bp_sx_is_time(bp_sx_pairs time) {
    return time.first < 24 && time.second < 60 && time.third < 60;
}

/* SX602 Profibus, 7 "Time/date"; Siebert, SX602 DeviceNet Bedienungsanleitung, 5 "Uhrzeit/Datum
 * stellen": a date such as 31 February must not be set. */
bool bp_sx_is_date(bp_sx_pairs date) {
    return date.second >= 1 && date.second <= 12 && date.first >= 1 &&
           date.first <= bp_sx_days_in_month(date.second, date.third);
}
