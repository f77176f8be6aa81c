# Sourced by a script: makes a throwaway Windows, which is removed when the script ends.
WINEPREFIX=$(mktemp -d)
export WINEPREFIX WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
# Wine names files in the encoding of the locale.
export LC_ALL=C.UTF-8
unset DISPLAY WAYLAND_DISPLAY "${!VALENCE_@}"
trap 'wineserver --kill || true; rm -rf "$WINEPREFIX"' EXIT
wineserver --persistent
wineboot --init >/dev/null 2>&1

# Rust's standard library needs this one function of Windows 10, which Wine 8 lacks.
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[[ -e $library ]] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - -ladvapi32 <<'C'
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T length) {
  return SystemFunction036(bytes, (ULONG)length);
}
C
