# rpmbuild -tb scfault-VERSION.tar.gz, and --with mpi for the cluster program too.
%bcond_with mpi
%global _hardened_build 1

Name:           scfault
Version:        0.1.0
Release:        1%{?dist}
Summary:        Simulator for switched-capacitor circuits and their faults
License:        GPL-3.0-or-later
Source0:        %{name}-%{version}.tar.gz

BuildRequires:  gcc make diffutils
BuildRequires:  pkgconfig(glib-2.0) >= 2.68
BuildRequires:  pkgconfig(jansson) >= 2.13
BuildRequires:  pkgconfig(fftw3) pkgconfig(cunit)
BuildRequires:  lapack-devel suitesparse-devel

%description
scfault computes the transient, frequency response, noise, poles and
sensitivities of switched-capacitor and behavioral circuits. It also finds
which stuck switches, shorts, opens, bridges and deviations a set of tests
catches, weighs them by a layout, and chooses the fewest production tests.

%if %{with mpi}
%package openmpi
Summary:        MPI support for scfault
BuildRequires:  openmpi-devel
Requires:       %{name}%{?_isa} = %{version}-%{release}

%description openmpi
With this package and the Open MPI module loaded, scfault shares a fault
campaign among the processes that mpirun or srun starts.
%endif

%prep
%setup -q

%build
%{?with_mpi:%{?_openmpi_load}}
# With the libraries linked, rpm finds the dependencies on them.
%configure --disable-load-on-demand --disable-silent-rules \
    --docdir=%{_docdir}/%{name} --with-mpi=%{?with_mpi:yes}%{!?with_mpi:no}
%make_build

%install
%make_install
%if %{with mpi}
mkdir -p %{buildroot}%{_libdir}/openmpi/bin
mv %{buildroot}%{_bindir}/scfault-mpi %{buildroot}%{_libdir}/openmpi/bin/
%endif

%check
%{?with_mpi:%{?_openmpi_load}}
%make_build check

%files
%license COPYING
%{_bindir}/scfault
%{_mandir}/man1/scfault.1*
%{_mandir}/man5/scfault.5*
%{_datadir}/bash-completion/completions/scfault
%{_docdir}/%{name}/

%if %{with mpi}
%files openmpi
%{_libdir}/openmpi/bin/scfault-mpi
%{_mandir}/man1/scfault-mpi.1*
%endif

%changelog
* Sun Dec 20 2026 scfault maintainers <maintainers@users.noreply.scfault.example> - 0.1.0-1
- First release.
