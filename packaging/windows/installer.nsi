; Installs Stepscope for one user, so that it needs no administrator. `pack` defines VERSION, FILES, ICON and OUTPUT.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "Stepscope"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Stepscope"
BrandingText "Stepscope ${VERSION}"
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Stepscope"
VIAddVersionKey FileDescription "Stepscope installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "GPL-3.0-or-later"

!define LISTED_AT "Software\Microsoft\Windows\CurrentVersion\Uninstall\Stepscope"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\stepscope.exe"
!include MUI2.nsh
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section
    SetOutPath "$INSTDIR"
    File /r "${FILES}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    ; The shortcut starts in this folder, and so do the dialogs that save a file.
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\Stepscope.lnk" "$INSTDIR\stepscope.exe"
    WriteRegStr HKCU "${LISTED_AT}" DisplayName "Stepscope"
    WriteRegStr HKCU "${LISTED_AT}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTED_AT}" DisplayIcon "$INSTDIR\stepscope.exe"
    WriteRegStr HKCU "${LISTED_AT}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${LISTED_AT}" NoModify 1
    WriteRegDWORD HKCU "${LISTED_AT}" NoRepair 1
SectionEnd

; The user may have saved work in the folder, so only the files that were installed are deleted.
Section Uninstall
    Delete "$INSTDIR\stepscope.exe"
    IfFileExists "$INSTDIR\stepscope.exe" 0 +3
    MessageBox MB_ICONSTOP "Stepscope is still open. Close it, and then try again." /SD IDOK
    Abort
    !include "${FILES}/../removals.nsh"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Stepscope.lnk"
    DeleteRegKey HKCU "${LISTED_AT}"
SectionEnd
