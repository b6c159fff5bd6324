// A rig's script for Windows: `rig X SOLVENT`. It hangs for as long as there is a file `hang`, from
// the sixth probe on, and makes a file `hanging` then.

#include <stdio.h>
#include <wchar.h>
#include <windows.h>

int wmain(int count, wchar_t **words) {
    FILE *calls = fopen("calls", "ab");
    fputc('.', calls);
    fseek(calls, 0, SEEK_END);
    const long call = ftell(calls);
    fclose(calls);
    while (call > 5 && GetFileAttributesW(L"hang") != INVALID_FILE_ATTRIBUTES) {
        fclose(fopen("hanging", "w"));
        Sleep(20);
    }
    const double x = wcstod(words[1], NULL);
    const int is_water = !wcscmp(words[2], L"水 \"pure\"");
    printf("%g %g\n", x * (8 - x) + is_water, x);
    return count != 3;
}
